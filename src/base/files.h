/* Text files as people save them, and writing without risk to what is there. */
#pragma once

#include "base/error.h"

/* Bytes in UTF-8, UTF-16 or Latin-1, with any line ends, as UTF-8 with LF. NULL if binary. */
char *text_decode(const char *bytes, size_t length, Error **error);

/* The decoded contents of a file. The error names the file and has no place. */
char *file_read_text(const char *path, Error **error);

/* Writes through symbolic links, and keeps permissions and hard links. A file with one name is
 * replaced atomically. */
bool file_write_text(const char *path, const char *text, Error **error);
