#include "message.h"

#include <sys/socket.h>
#include <unistd.h>

static void request_survives(void) {
    int ends[2];
    g_assert_cmpint(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), ==, 0);
    Request sent = {"mean λ", NULL, 7, true, {FORMAT_JSON, true, 72}}, got;
    g_assert_true(request_send(ends[0], &sent));
    g_assert_true(request_receive(ends[1], &got));
    g_assert_cmpstr(got.text, ==, sent.text);
    g_assert_null(got.file);
    g_assert_cmpint(got.line, ==, 7);
    g_assert_true(got.replace);
    g_assert_cmpint(got.style.width, ==, 72);
    request_clear(&got);
    close(ends[0]);
    g_assert_false(request_receive(ends[1], &got));
    close(ends[1]);
}

/* A worker can die at any byte of its reply. */
static void cut_reply_is_refused(void) {
    int ends[2];
    g_assert_cmpint(pipe(ends), ==, 0);
    Reply sent = {.out = "answer", .snapshot = "", .watches = "watch mean x\n", .refuted = true};
    g_assert_true(reply_send(ends[1], &sent));
    char bytes[512];
    ssize_t size = read(ends[0], bytes, sizeof bytes);
    close(ends[0]);
    close(ends[1]);
    for (ssize_t length = 0; length <= size; length++) {
        g_assert_cmpint(pipe(ends), ==, 0);
        g_assert_cmpint(write(ends[1], bytes, (size_t)length), ==, length);
        close(ends[1]);
        g_auto(Reply) got = {0};
        bool whole = length == size;
        g_assert_cmpint(reply_receive(ends[0], &got), ==, whole);
        g_assert_cmpstr(got.snapshot, ==, whole ? "" : NULL);
        g_assert_cmpstr(got.watches, ==, whole ? sent.watches : NULL);
        g_assert_null(got.names);
        close(ends[0]);
    }
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/message/request-survives", request_survives);
    g_test_add_func("/message/cut-reply-is-refused", cut_reply_is_refused);
    return g_test_run();
}
