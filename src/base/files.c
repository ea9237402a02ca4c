#include "base/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/limits.h"

/* Without a byte-order mark, UTF-16 shows by the zero half of its first character. */
static const char *wide_encoding(const guchar *bytes, size_t length) {
    if (length < 2 || length % 2)
        return NULL;
    if ((bytes[0] == 0xff && bytes[1] == 0xfe) || (bytes[0] && !bytes[1]))
        return "UTF-16LE";
    if ((bytes[0] == 0xfe && bytes[1] == 0xff) || (!bytes[0] && bytes[1]))
        return "UTF-16BE";
    return NULL;
}

static char *to_utf8(const char *bytes, size_t length, gsize *written) {
    const char *wide = wide_encoding((const guchar *)bytes, length);
    if (wide)
        return g_convert(bytes, (gssize)length, "UTF-8", wide, NULL, written, NULL);
    *written = length;
    if (g_utf8_validate_len(bytes, length, NULL))
        return g_strndup(bytes, length);
    char *text = g_convert(bytes, (gssize)length, "UTF-8", "WINDOWS-1252", NULL, written, NULL);
    return text ? text : g_convert(bytes, (gssize)length, "UTF-8", "LATIN1", NULL, written, NULL);
}

char *text_decode(const char *bytes, size_t length, Error **error) {
    gsize size = 0;
    g_autofree char *text = to_utf8(length ? bytes : "", length, &size);
    if (!text || memchr(text, 0, size)) {
        fail(error, NO_SPAN, "this is binary data, not text");
        return NULL;
    }
    char *out = text;
    for (const char *in = g_str_has_prefix(text, "\xef\xbb\xbf") ? text + 3 : text; *in; in++) {
        if (*in != '\r')
            *out++ = *in;
        else if (in[1] != '\n')
            *out++ = '\n';
    }
    *out = 0;
    return g_steal_pointer(&text);
}

static bool read_bytes(const char *path, GString *bytes, Error **error) {
    FILE *file = fopen(path, "rb");
    if (!file)
        return fail(error, NO_SPAN, "%s", g_strerror(errno));
    char block[BUFSIZ];
    size_t count;
    while (bytes->len <= LIMIT_FILE_BYTES && (count = fread(block, 1, sizeof block, file)))
        g_string_append_len(bytes, block, (gssize)count);
    int cause = ferror(file) ? errno : 0;
    (void)fclose(file);
    if (cause)
        return fail(error, NO_SPAN, "%s", g_strerror(cause));
    if (bytes->len > LIMIT_FILE_BYTES)
        return fail(error, NO_SPAN, "it exceeds the file size limit of %d MiB",
                    LIMIT_FILE_BYTES >> 20);
    return true;
}

char *file_read_text(const char *path, Error **error) {
    g_autoptr(GString) bytes = g_string_new(NULL);
    char *text = read_bytes(path, bytes, error) ? text_decode(bytes->str, bytes->len, error) : NULL;
    if (!text)
        error_prefix(error, "cannot read '%s': ", path);
    return text;
}

static int write_all(int descriptor, const char *text) {
    for (size_t left = strlen(text); left;) {
        ssize_t count = write(descriptor, text, left);
        if (count < 0)
            return errno;
        text += count;
        left -= (size_t)count;
    }
    return fsync(descriptor) ? errno : 0;
}

/* Returns 0 or an errno. */
static int replace_file(const char *path, const char *text, const struct stat *old) {
    g_autofree char *temporary = g_strconcat(path, ".XXXXXX", NULL);
    int descriptor = g_mkstemp_full(temporary, O_WRONLY, 0666);
    if (descriptor < 0)
        return errno;
    if (old)
        (void)fchmod(descriptor, old->st_mode & 0777);
    int cause = write_all(descriptor, text);
    if (close(descriptor) && !cause)
        cause = errno;
    if (!cause && rename(temporary, path))
        cause = errno;
    if (cause)
        (void)unlink(temporary);
    return cause;
}

bool file_write_text(const char *path, const char *text, Error **error) {
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode))
        return fail(error, NO_SPAN, "cannot write '%s': it is not a regular file", path);
    char *target = realpath(path, NULL);
    int cause = exists && access(path, W_OK)
                    ? errno
                    : replace_file(target ? target : path, text, exists ? &old : NULL);
    free(target);
    return !cause || fail(error, NO_SPAN, "cannot write '%s': %s", path, g_strerror(cause));
}
