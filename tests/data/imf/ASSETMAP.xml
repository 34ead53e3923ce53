<?xml version="1.0" encoding="UTF-8"?>
<AssetMap xmlns="http://www.smpte-ra.org/schemas/429-9/2007/AM">
  <AssetList>
    <Asset>
      <Id>urn:uuid:00000000-0000-4000-8000-000000000001</Id>
      <ChunkList><Chunk><Path>video.mxf</Path></Chunk></ChunkList>
    </Asset>
  </AssetList>
</AssetMap>
