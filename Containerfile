# SPDX-License-Identifier: LGPL-2.1-or-later
# An image whose entry point is hdr-convert. It holds the portable Linux build and nothing else, so it is under the GPL.
ARG BASE=debian:12-slim

FROM $BASE AS build
COPY . /hdrtv
RUN target=linux-$(uname -m | sed s/aarch64/arm64/) && \
    /hdrtv/build-aux/build-portable "$target" && \
    mkdir -p /image/opt/hdrtv && mkdir -m 1777 /image/data /image/tmp && \
    tar -xf /hdrtv/build/portable/hdrtv-*-"$target".tar.xz -C /image/opt/hdrtv --strip-components=1

FROM scratch
COPY --from=build /image /
ENV PATH=/opt/hdrtv/bin
USER 65534:65534
WORKDIR /data
ENTRYPOINT ["/opt/hdrtv/bin/hdr-convert"]
CMD ["--help"]
