#include "base/files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/descriptor.h"
#include "base/limits.h"

enum { MOST_LINKS = 40 };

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
    g_autofree char *name = text ? NULL : bytes_printable(path);
    if (!text)
        error_prefix(error, "cannot read '%s': ", name);
    return text;
}

static int write_all(int descriptor, const char *text) {
    return descriptor_write(descriptor, text, strlen(text)) && !fsync(descriptor) ? 0 : errno;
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

/* A new file would leave the other names with the old text. The part past the old end is written
 * first, so that a full disk stops this before anything is lost. */
static int overwrite_file(const char *path, const char *text, const struct stat *old) {
    int descriptor = open(path, O_WRONLY | O_CLOEXEC);
    if (descriptor < 0)
        return errno;
    off_t length = (off_t)strlen(text);
    int cause = 0;
    if (length > old->st_size && lseek(descriptor, old->st_size, SEEK_SET) >= 0)
        cause = write_all(descriptor, text + old->st_size);
    if (cause)
        (void)!ftruncate(descriptor, old->st_size);
    else if (lseek(descriptor, 0, SEEK_SET) < 0 || ftruncate(descriptor, length))
        cause = errno;
    else
        cause = write_all(descriptor, text);
    return close(descriptor) && !cause ? errno : cause;
}

/* The last name in a chain of symbolic links, which need not exist; NULL if they form a circle. */
static char *follow_links(const char *start) {
    g_autofree char *path = g_strdup(start);
    for (int i = 0; i < MOST_LINKS; i++) {
        g_autofree char *target = g_file_read_link(path, NULL);
        if (!target)
            return g_steal_pointer(&path);
        g_autofree char *folder = g_path_get_dirname(path);
        g_free(path);
        path = g_build_filename(g_path_is_absolute(target) ? "" : folder, target, NULL);
    }
    return NULL;
}

bool file_write_text(const char *path, const char *text, Error **error) {
    g_autofree char *name = bytes_printable(path), *target = follow_links(path);
    struct stat old;
    bool exists = stat(path, &old) == 0;
    if (exists && !S_ISREG(old.st_mode))
        return fail(error, NO_SPAN, "cannot write '%s': it is not a regular file", name);
    int cause = !target                          ? ELOOP
                : exists && access(target, W_OK) ? errno
                : exists && old.st_nlink > 1     ? overwrite_file(target, text, &old)
                                                 : replace_file(target, text, exists ? &old : NULL);
    return !cause || fail(error, NO_SPAN, "cannot write '%s': %s", name, g_strerror(cause));
}
