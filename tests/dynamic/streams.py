# SPDX-License-Identifier: LGPL-2.1-or-later
"""Puts dynamic metadata into HEVC and reads it back, with no code of the product's.

streams.py add IN OUT.hevc KIND...   gives frame N metadata that states N. A kind is hdr10plus, 5, 7 or 8
streams.py list FIELD FILE           prints a field of each frame, in the order in which they are shown
streams.py libdovi FILE [SOURCE]     prints how many RPUs libdovi takes, or has made alike of the source's
"""
import ctypes
import ctypes.util
import os
import subprocess
import sys

START = b"\0\0\1"
HDR10PLUS = bytes.fromhex("b5003c000104")
SEI, RPU = 39, 62


def run(*command):
    return subprocess.run(command, stdout=subprocess.PIPE, stdin=subprocess.DEVNULL, check=True).stdout


def bits(value, count):
    return format(value % 2**count, f"0{count}b")


def golomb(value):
    return "0" * ((value + 1).bit_length() - 1) + format(value + 1, "b")


def aligned(text):
    return text + "0" * (-len(text) % 8)


def packed(text):
    return int(aligned(text), 2).to_bytes(len(aligned(text)) // 8, "big")


class Reader:
    def __init__(self, data):
        self.text, self.at = "".join(bits(byte, 8) for byte in data), 0

    def take(self, count):
        self.at += count
        return int(self.text[self.at - count:self.at], 2)

    def golomb(self):
        return self.take(2 * (self.text.index("1", self.at) - self.at) + 1) - 1


def escaped(data):
    result = b""
    for byte in data:
        result += (b"\3" if result[-2:] == b"\0\0" and byte <= 3 else b"") + bytes([byte])
    return result


def checksum(data):
    value = 0xFFFFFFFF
    for bit in Reader(data).text:
        value = (value << 1 ^ (0x04C11DB7 if value >> 31 != int(bit) else 0)) & 0xFFFFFFFF
    return value.to_bytes(4, "big")


def hdr10plus_of(n):
    """Profile B. The average is n, and the peak rises with it."""
    light = 2000 + 100 * n
    text = bits(1, 8) + bits(1, 2) + bits(400, 27) + "0" + 3 * bits(light, 17) + bits(n, 17) + bits(9, 4)
    text += "".join(bits(index, 7) + bits(light * index // 99, 17) for index in (1, 5, 10, 25, 50, 75, 90, 95, 99))
    text += bits(0, 10) + "01" + 2 * bits(100, 12) + bits(9, 4) + "".join(bits(102 * k, 10) for k in range(1, 10)) + "0"
    payload = HDR10PLUS + packed(text)
    return bytes([4, len(payload)]) + payload + b"\x80"


def level(number, width, *fields):
    body = aligned("".join(bits(field, width) for field in fields))
    return golomb(len(body) // 8) + bits(number, 8) + body


def rpu_of(n, profile):
    """Level 1's maximum is 2500 + n. Shots start at 0 and 20, and the borders are 16 rows. Any mapping is the identity."""
    one, zero = golomb(1) + bits(0, 23), golomb(0) + bits(0, 23)
    layers = "1" if profile == 7 else "0"
    text = bits(2, 6) + bits(18, 11) + bits(profile != 5, 4) + "00001000" + golomb(23) + "01" + bits(profile == 5, 1)
    text += 2 * golomb(2) + golomb(4) + "0000" + layers + bits(profile != 7, 1) + "10" + "111"
    text += 3 * ("1" + bits(0, 10) + bits(1023, 10)) + (bits(0, 13) + bits(1023, 10) if profile == 7 else "") + "11"
    text += 3 * ("110" + zero + one) + (3 * (bits(0, 10) + one + 2 * zero) if profile == 7 else "")
    text += "11" + golomb(int(n in (0, 20)))
    text += "".join(bits(k, 16) for k in (9574, 0, 13802, 9574, -1540, -5348, 9574, 17610, 0))
    text += "".join(bits(1 << k, 32) for k in (24, 27, 27))
    text += "".join(bits(k, 16) for k in (7222, 8771, 390, 2654, 12430, 1300, 0, 422, 15962, 65535, 0, 0, 0, 0))
    text += bits(12, 5) + bits(2 if profile == 5 else 0, 2) + "0001" + bits(7, 12) + bits(3079, 12) + bits(42, 10)
    text = aligned(text + golomb(3)) + level(1, 12, 0, 2500 + n, 1229)
    text += level(2, 12, 2081, 2000 + n, 2048, 2048, 2048, 2048, 1024) + level(5, 13, 0, 0, 16, 16)
    return b"\x19" + packed(text) + checksum(packed(text)) + b"\x80"


def type_of(unit):
    return unit[0] >> 1


def frames_of(path):
    """The units of each frame, in the file's order; and each one's place in the order in which they are shown."""
    stream = run("hdr-ffmpeg", "-v", "error", "-i", path, "-map", "0:v:0", "-c", "copy", "-f", "hevc", "-")
    times = run("hdr-ffprobe", "-v", "error", "-select_streams", "v:0", "-show_entries", "packet=pts", "-of",
                "default=nw=1:nk=1", path)
    times = [int(time) for time in times.split()]
    frames = [[]]
    for unit in (unit.rstrip(b"\0") for unit in stream.split(START)[1:]):
        starts_frame = unit[2] >> 7 if type_of(unit) < 32 else type_of(unit) <= 35 or type_of(unit) == SEI
        if starts_frame and any(type_of(other) < 32 for other in frames[-1]):
            frames.append([])
        frames[-1].append(unit)
    assert len(frames) == len(times)
    return frames, [sorted(times).index(time) for time in times]


def shown(path):
    return [frame for _, frame in sorted(zip(*reversed(frames_of(path))))]


def add(source, output, *kinds):
    with open(output, "wb") as file:
        for units, n in zip(*frames_of(source)):
            for kind in kinds:
                if kind == "hdr10plus":
                    units.insert([type_of(unit) < 32 for unit in units].index(True), b"\x4e\1" + escaped(hdr10plus_of(n)))
                else:
                    units.append(b"\x7c\1" + escaped(rpu_of(n, int(kind))))
            file.write(b"".join(b"\0" + START + unit for unit in units))


def fields_of(units):
    fields = {}
    for unit in units:
        body = unit[2:].replace(b"\0\0\3", b"\0\0")
        reader = Reader(body[:600])
        if type_of(unit) == SEI and body[2:8] == HDR10PLUS:
            reader.at = 8 * 9 + 2 + 28 + 3 * 17
            fields.update(hdr10plus=body[2:2 + body[1]].hex(), average=reader.take(17))
        if type_of(unit) == RPU:
            eotf = reader.text.index("1" * 16 + "0" * 64 + bits(12, 5))
            fields.update(rpu=body.hex(), starts_shot=int(reader.text[eotf - 384 - 3:eotf - 384] == golomb(1)))
            reader.at = eotf + 80 + 11 + 34
            count = reader.golomb()
            reader.at += -reader.at % 8
            for _ in range(count):
                size, number = reader.golomb(), reader.take(8)
                end = reader.at + 8 * size
                width, values = {5: (13, 4), 6: (16, 4)}.get(number, (12, min(size * 8 // 12, 3)))
                fields.setdefault(f"level{number}", ",".join(str(reader.take(width)) for _ in range(values)))
                reader.at = end
    if "level1" in fields:
        fields["number"] = int(fields["level1"].split(",")[1]) - 2500
    return fields


class Data(ctypes.Structure):
    _fields_ = [("data", ctypes.c_void_p), ("size", ctypes.c_size_t)]


def by_libdovi(path, converts):
    library = ctypes.CDLL(os.environ.get("HDRTV_LIBDOVI") or ctypes.util.find_library("dovi") or "libdovi.so.3")
    library.dovi_parse_unspec62_nalu.restype = ctypes.c_void_p
    library.dovi_rpu_get_error.restype = ctypes.c_char_p
    library.dovi_write_rpu.restype = ctypes.POINTER(Data)
    for unit in (unit for units in shown(path) for unit in units if type_of(unit) == RPU):
        rpu = ctypes.c_void_p(library.dovi_parse_unspec62_nalu(unit, ctypes.c_size_t(len(unit))))
        assert not library.dovi_rpu_get_error(rpu), library.dovi_rpu_get_error(rpu)
        assert not converts or not library.dovi_convert_rpu_with_mode(rpu, 2)
        written = library.dovi_write_rpu(rpu).contents
        yield ctypes.string_at(written.data, written.size)


def main(command, *arguments):
    if command == "add":
        add(*arguments)
    elif command == "list":
        print(*(fields_of(units).get(arguments[0], "-") for units in shown(arguments[1])))
    else:
        ours = list(by_libdovi(arguments[0], False))
        theirs = by_libdovi(arguments[1], True) if len(arguments) > 1 else ours
        print(sum(a == b for a, b in zip(ours, theirs)))


main(*sys.argv[1:])
