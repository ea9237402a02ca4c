#include "session/protocol.h"

#include <sys/socket.h>
#include <unistd.h>

static GString *bytes_of(const Message *message) {
    int ends[2];
    g_assert_cmpint(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), ==, 0);
    g_assert_true(message_send(ends[0], message));
    close(ends[0]);
    GString *bytes = g_string_new(NULL);
    while (message_gather(ends[1], bytes))
        continue;
    g_assert_false(message_send(ends[1], message));
    close(ends[1]);
    return bytes;
}

static void request_survives(void) {
    Request sent = {.text = "mean λ", .line = 7, .replace = true, .style = {FORMAT_JSON, true, 72}};
    g_autoptr(GString) bytes = bytes_of(&(Message){.kind = MESSAGE_REQUEST, .request = sent});
    g_auto(Message) got = {0};
    g_assert_cmpint(message_take(bytes, &got), ==, RECEIPT_WHOLE);
    g_assert_cmpuint(bytes->len, ==, 0);
    g_assert_cmpstr(got.request.text, ==, sent.text);
    g_assert_null(got.request.file);
    g_assert_cmpint(got.request.line, ==, 7);
    g_assert_true(got.request.replace);
    g_assert_cmpint(got.request.style.width, ==, 72);
}

/* A worker can die at any byte of its reply. */
static void cut_reply_is_refused(void) {
    Reply sent = {.out = "answer", .snapshot = "", .watches = "watch mean x\n", .refuted = true};
    g_autoptr(GString) bytes = bytes_of(&(Message){.kind = MESSAGE_REPLY, .reply = sent});
    for (gsize length = 0; length <= bytes->len; length++) {
        g_autoptr(GString) start = g_string_new_len(bytes->str, (gssize)length);
        g_auto(Message) got = {0};
        bool whole = length == bytes->len;
        g_assert_cmpint(message_take(start, &got), ==, whole ? RECEIPT_WHOLE : RECEIPT_PARTIAL);
        g_assert_cmpstr(got.reply.snapshot, ==, whole ? "" : NULL);
        g_assert_cmpstr(got.reply.watches, ==, whole ? sent.watches : NULL);
        g_assert_null(got.reply.names);
    }
}

static Receipt receipt_with_word(int index, guint32 value) {
    g_autoptr(GString) bytes = bytes_of(&(Message){.kind = MESSAGE_PROGRESS, .what = "states"});
    g_string_overwrite_len(bytes, index * sizeof value, (const char *)&value, sizeof value);
    g_auto(Message) got = {0};
    return message_take(bytes, &got);
}

static void strange_messages_are_refused(void) {
    g_assert_cmpint(receipt_with_word(0, PROTOCOL_VERSION), ==, RECEIPT_WHOLE);
    g_assert_cmpint(receipt_with_word(0, PROTOCOL_VERSION + 1), ==, RECEIPT_OTHER_VERSION);
    g_assert_cmpint(receipt_with_word(1, 99), ==, RECEIPT_MALFORMED);
    g_assert_cmpint(receipt_with_word(2, 5), ==, RECEIPT_MALFORMED);
    g_assert_cmpint(receipt_with_word(3, 1000), ==, RECEIPT_MALFORMED);
    g_assert_cmpint(receipt_with_word(3, 3), ==, RECEIPT_MALFORMED);
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/protocol/request-survives", request_survives);
    g_test_add_func("/protocol/cut-reply-is-refused", cut_reply_is_refused);
    g_test_add_func("/protocol/strange-messages-are-refused", strange_messages_are_refused);
    return g_test_run();
}
