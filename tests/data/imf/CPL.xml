<?xml version="1.0" encoding="UTF-8"?>
<CompositionPlaylist xmlns="http://www.smpte-ra.org/schemas/2067-3/2016">
  <Id>urn:uuid:00000000-0000-4000-8000-000000000002</Id>
  <ContentTitle>Ten frames from the sixth</ContentTitle>
  <EditRate>25 1</EditRate>
  <SegmentList>
    <Segment>
      <Id>urn:uuid:00000000-0000-4000-8000-000000000003</Id>
      <SequenceList>
        <MainImageSequence>
          <Id>urn:uuid:00000000-0000-4000-8000-000000000004</Id>
          <TrackId>urn:uuid:00000000-0000-4000-8000-000000000005</TrackId>
          <ResourceList>
            <Resource>
              <Id>urn:uuid:00000000-0000-4000-8000-000000000006</Id>
              <IntrinsicDuration>25</IntrinsicDuration>
              <EntryPoint>5</EntryPoint>
              <SourceDuration>10</SourceDuration>
              <TrackFileId>urn:uuid:00000000-0000-4000-8000-000000000001</TrackFileId>
            </Resource>
          </ResourceList>
        </MainImageSequence>
      </SequenceList>
    </Segment>
  </SegmentList>
</CompositionPlaylist>
