/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The errors that FFmpeg's libraries log within this process. Nothing of their log is printed. */
#ifndef COMMANDS_LOG_H
#define COMMANDS_LOG_H

void log_capture(void);

/* The other functions speak of the errors since this one was called. */
void log_reset(void);

/* Without its line end; empty if there was none. Later errors usually repeat it in more general words. */
const char *log_first_error(void);

/* A demuxer or decoder that gets past damage returns no error, and only logs one. */
int log_demuxer_errors(void);
int log_decoder_errors(void);

/* A decoder whose opaque points to an atomic_int gets that set by each error. A worker thread keeps the opaque that
 * the decoder had when it was given its packet, so this tells which packet was at fault. */

#endif
