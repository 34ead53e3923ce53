/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The bits of HDR10+ and of the RPU. The check payloads are a real stream's values, and dovi_tool's defaults. */
#include <libavutil/base64.h>

#include "bitstream/carriage.h"
#include "helpers.h"
#include "metadata_fuzz.h"
#include "run/shots.h"
#include "support/dice.h"

static const char check_hdr10plus[] = "tQA8AAEEAUAAAAA8sBm9DYAAQeQIAAAoXwBQAXDIAAWQABJYAa7QC1r4G+MYW0wAAAAA";
static const char check_rpu[] =
    "19080908406136506f003ff801ffc00fffd000000800000680000040000034000002000001a2566000035ea2566f9fceb1c256644ca00000"
    "100000008000000080000001c36224301860a5e308e0514000001a63e5affff000000000000000060200f80e1510300800603a6680805000"
    "00000000000120c07d000020000000044120050b011000007fc0004038e8785c80";

static const Hdr10Plus check_shot = {{7768, 6589, 6912}, 263, {0, 6080, 92, 1, 4, 107, 726, 1784, 5843}};

static Payload from_hex(const char *digits)
{
    Payload payload = {.size = strlen(digits) / 2};

    for (size_t i = 0; i < payload.size; i++)
        payload.data[i] = (uint8_t)strtol(text("%.2s", digits + 2 * i), NULL, 16);
    return payload;
}

static const char *as_hex(const uint8_t *data, size_t size)
{
    Words bytes = {0};

    for (size_t i = 0; i < size; i++)
        ADD(&bytes, text("%02x", data[i]));
    return words_joined(bytes, "");
}

START_TEST(profile_a_is_the_check_payload)
{
    Payload padded, written;

    padded.size = av_base64_decode(padded.data, check_hdr10plus, MOST_PAYLOAD);
    ck_assert_int_eq(padded.size, 51);
    hdr10plus_write(&written, &check_shot);
    ck_assert_str_eq(as_hex(written.data, written.size), as_hex(padded.data, 49));
    ck_assert_pstr_eq(hdr10plus_check(&padded), NULL);
    ck_assert_int_eq(padded.size, 49);
}

START_TEST(a_measured_rpu_is_the_check_payload)
{
    Payload written;
    Rpu rpu;

    rpu_make_measured(&rpu, 0, (ShotLevels){0, 3079, 1229}, &(Mastering){0});
    rpu.starts_shot = 1;
    ck_assert_int_eq(rpu_write(&written, &rpu), 0);
    ck_assert_str_eq(as_hex(written.data, written.size), check_rpu);
}

START_TEST(level_1_keeps_to_its_limits)
{
    /* Three fields of 12 bits: 12, 2081 and 2080; and 0, 4095 and 1229. */
    static const char *const expected[] = {"00c8218200", "000fff4cd0"};
    Rpu rpu;

    rpu_make_measured(&rpu, 0, _i ? (ShotLevels){0, 4095, 5} : (ShotLevels){900, 1000, 3000}, &(Mastering){0});
    ck_assert_str_eq(as_hex(rpu_level(&rpu, 1)->data, rpu_level(&rpu, 1)->size), expected[_i]);
}

START_TEST(any_wrong_bit_of_an_rpu_is_found)
{
    const Payload sound = from_hex(check_rpu);
    Rpu rpu;

    ck_assert_pstr_eq(rpu_read(&rpu, &sound), NULL);
    for (size_t bit = 0; bit < 8 * sound.size; bit++) {
        Payload damaged = sound;

        damaged.data[bit / 8] ^= 1 << bit % 8;
        ck_assert_ptr_nonnull(rpu_read(&rpu, &damaged));
        damaged      = sound;
        damaged.size = bit / 8;
        ck_assert_ptr_nonnull(rpu_read(&rpu, &damaged));
    }
}

START_TEST(impossible_hdr10plus_is_named)
{
    Hdr10Plus shot = check_shot;
    Payload payload;

    hdr10plus_write(&payload, &shot);
    payload.size--;
    ck_assert_str_eq(hdr10plus_check(&payload), "is cut short");
    shot.maxscl[1] = 100001;
    hdr10plus_write(&payload, &shot);
    ck_assert_str_eq(hdr10plus_check(&payload), "has values that no picture can have");
}

/* The SEI goes between the delimiter and the slice, in the slice's temporal layer. The RPU goes last. */
START_TEST(units_are_placed_and_escaped)
{
    const Payload before = from_hex("00000003460150"
                                    "00000003020380");
    uint8_t record[23] = {1, [21] = 3}, message[] = {0, 0, 1}, rpu[] = {0x19, 0, 0, 0, 0, 4, 0x80};
    const AVCodecParameters hevc = {.codec_id = AV_CODEC_ID_HEVC, .extradata = record, .extradata_size = 23};
    AVPacket *packet             = av_packet_alloc();

    ck_assert_int_eq(av_new_packet(packet, (int)before.size), 0);
    memcpy(packet->data, before.data, before.size);
    ck_assert_int_eq(carriage_add(packet, &hevc, (Bytes[]){{message, sizeof(message)}, {rpu, sizeof(rpu)}}), 0);
    ck_assert_str_eq(as_hex(packet->data, packet->size), "00000003460150"
                                                         "000000094e0304030000030180"
                                                         "00000003020380"
                                                         "0000000a7c011900000300000480");

    /* A second RPU takes the first one's place. */
    ck_assert_int_eq(carriage_add(packet, &hevc, (Bytes[]){{0}, {rpu, 1}}), 0);
    ck_assert_str_eq(as_hex(packet->data + 20, packet->size - 20), "00000003020380000000037c0119");
    av_packet_free(&packet);
}

START_TEST(damage_is_refused_or_survives_writing)
{
    Payload seeds[3] = {from_hex(check_rpu + 2)};
    Dice dice        = {.state = 7};
    int accepted     = 0;

    seeds[0].size -= 5;
    hdr10plus_write(&seeds[1], &check_shot);
    seeds[2] = from_hex(text("000000374e010431%s80", as_hex(seeds[1].data, seeds[1].size)));
    seeds[1] = from_hex(as_hex(seeds[1].data + HDR10PLUS_IDENTIFIER_SIZE, seeds[1].size - HDR10PLUS_IDENTIFIER_SIZE));
    for (int i = 0; i < 5000; i++) {
        Payload damaged = seeds[_i];

        for (int changes = dice_below(&dice, 4); changes >= 0; changes--) {
            const int bit = dice_below(&dice, 8 * (int)damaged.size);

            damaged.data[bit / 8] ^= 1 << bit % 8;
        }
        accepted += try_metadata(damaged.data, damaged.size - !dice_below(&dice, 8)) > 0;
    }
    ck_assert_msg(accepted > 200 && accepted < 4800, "%d were accepted", accepted);
}

START_TEST(a_damaged_line_gives_no_shots)
{
    static const char line[] =
        SHOT_LINE "0,\"frames\":7,\"maxscl\":[1,2,3],\"average\":4,\"distribution\":[1,2,3,4,5,6,7,8,9],"
                  "\"min_pq\":0,\"max_pq\":4095,\"avg_pq\":9,\"size\":[64,36],\"borders\":[0,0,5,6]}";
    const Shots shots = shots_read(words_split(text("%s\r\n%s", line, line), "\r\n"));

    ck_assert(shots.frames == 14 && shots.shot[1].borders.bottom == 6 && shots.shot[1].hdr10plus.distribution[8] == 9);
    for (int length = 1; length < (int)strlen(line) - 1; length++)
        ck_assert_int_eq(shots_read(words_split(text("%s\n%.*s", line, length, line), "\n")).count, 0);
}

SUITE(metadata, {profile_a_is_the_check_payload, 1}, {a_measured_rpu_is_the_check_payload, 1},
      {level_1_keeps_to_its_limits, 2}, {any_wrong_bit_of_an_rpu_is_found, 1}, {impossible_hdr10plus_is_named, 1},
      {units_are_placed_and_escaped, 1}, {damage_is_refused_or_survives_writing, 3}, {a_damaged_line_gives_no_shots, 1})
