/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "listing.h"

#include "base/av.h"
#include "base/paths.h"
#include "base/system.h"

#define VIDEOS                                                                                                         \
    "3g2,3gp,asf,avi,flv,gif,h264,h265,hevc,ivf,m2t,m2ts,m4v,mkv,mov,mp4,mpeg,mpg,mts,mxf,nut,ogv,qt,ts,vob,webm,wmv," \
    "y4m"
#define PICTURES "avif,bmp,dpx,exr,heic,heif,hif,jp2,jpeg,jpg,jxl,png,ppm,tif,tiff,webp"

/* Windows hides these, but another system that reads the same disk does not. */
#define SYSTEM_FOLDERS "$RECYCLE.BIN,RECYCLER,System Volume Information,lost+found"

int is_picture_name(const char *name)
{
    return is_among(extension_of(name), PICTURES);
}

int is_media_name(const char *name)
{
    return is_among(extension_of(name), VIDEOS "," PICTURES);
}

static void pass_over(Listing *listing, const char *path, const char *why)
{
    say("passing over %s: %s", path, why);
    listing->passed_over++;
}

static void list_folder(Listing *listing, const char *top, const char *folder, const char *left_out)
{
    Words names = {0};

    if (path_list(path_joined(top, folder), &names)) {
        say("cannot read %s: %s", path_joined(top, folder), strerror(errno));
        ADD(&listing->unreadable, folder);
    }
    for (int i = 0; i < names.count; i++) {
        const char *name = path_joined(folder, names.word[i]), *path = path_joined(top, name);
        const PathInfo info = path_info(path);

        if (names.word[i][0] == '.' || info.is_hidden || av_match_name(names.word[i], SYSTEM_FOLDERS) ||
            (left_out && is_same_file(path, left_out)))
            continue;
        if (info.kind == PATH_FOLDER && info.is_link)
            pass_over(listing, path, "it is a link to a folder");
        else if (info.kind == PATH_FOLDER)
            ADD(&listing->folders, name);
        else if (is_media_name(name))
            ADD(&listing->files, name);
        else
            pass_over(listing, path, "its extension is not that of a video or a picture");
    }
}

Listing listing_of(const char *top, const char *left_out)
{
    Listing listing = {0};

    ADD(&listing.folders, "");
    for (int i = 0; i < listing.folders.count; i++)
        list_folder(&listing, top, listing.folders.word[i], left_out);
    return listing;
}
