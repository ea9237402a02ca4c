/* momenta-kernel CONNECTION_FILE: a session behind Jupyter's messaging protocol. */
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>
#include <zmq.h>

#include "base/descriptor.h"
#include "kernel.h"

enum { TEXT_WIDTH = 100, WATCH_MILLISECONDS = 1000 };

/* For the signal handler. */
static Kernel kernel;

static void on_signal(int number) {
    if (number != SIGINT)
        bell_ring(&kernel.shutdown);
    bell_ring(&kernel.interrupt);
}

static Style notebook_style(const void *data G_GNUC_UNUSED) {
    return (Style){.format = FORMAT_NOTEBOOK, .width = TEXT_WIDTH};
}

static void show_notice(const void *data G_GNUC_UNUSED, const char *text) {
    g_autofree char *printable = bytes_printable(text);
    kernel_publish(&kernel, kernel.running, "stream",
                   json_pack("{ss ss+}", "name", "stderr", "text", printable, "\n"));
}

static void echo(void *socket) {
    zmq_msg_t frame;
    (void)zmq_msg_init(&frame);
    if (zmq_msg_recv(&frame, socket, ZMQ_DONTWAIT) >= 0)
        (void)zmq_msg_send(&frame, socket, zmq_msg_more(&frame) ? ZMQ_SNDMORE : 0);
    (void)zmq_msg_close(&frame);
}

/* Jupyter names itself in JPY_PARENT_PID when the kernel is not to outlive it. */
static void *serve_control(void *data G_GNUC_UNUSED) {
    void **sockets = kernel.connection.sockets;
    pid_t parent = g_getenv("JPY_PARENT_PID") ? getppid() : 0;
    while (!descriptor_is_ready(kernel.shutdown.heard)) {
        zmq_pollitem_t watched[] = {{sockets[CHANNEL_CONTROL], 0, ZMQ_POLLIN, 0},
                                    {sockets[CHANNEL_HEARTBEAT], 0, ZMQ_POLLIN, 0},
                                    {NULL, kernel.shutdown.heard, ZMQ_POLLIN, 0}};
        (void)zmq_poll(watched, G_N_ELEMENTS(watched), WATCH_MILLISECONDS);
        if (watched[0].revents)
            kernel_serve(&kernel, CHANNEL_CONTROL);
        if (watched[1].revents)
            echo(sockets[CHANNEL_HEARTBEAT]);
        if (parent && getppid() != parent)
            on_signal(SIGHUP);
    }
    return NULL;
}

static void serve_shell(void) {
    while (!descriptor_is_ready(kernel.shutdown.heard)) {
        zmq_pollitem_t watched[] = {{kernel.connection.sockets[CHANNEL_SHELL], 0, ZMQ_POLLIN, 0},
                                    {NULL, kernel.shutdown.heard, ZMQ_POLLIN, 0}};
        (void)zmq_poll(watched, G_N_ELEMENTS(watched), -1);
        bell_silence(&kernel.interrupt);
        if (watched[0].revents && !descriptor_is_ready(kernel.shutdown.heard))
            kernel_serve(&kernel, CHANNEL_SHELL);
    }
}

static bool serve(const char *name) {
    g_autofree char *program = program_path(name);
    g_auto(Installation) installation = installation_near(program);
    Host host = {.installation = &installation,
                 .interrupt = kernel.interrupt.heard,
                 .style = notebook_style,
                 .notice = show_notice};
    kernel.library = installation.library;
    kernel.session = session_new(&host);
    kernel_publish(&kernel, NULL, "status", json_pack("{ss}", "execution_state", "starting"));
    GThread *control = g_thread_new("control", serve_control, NULL);
    serve_shell();
    g_thread_join(control);
    return session_free(kernel.session, true);
}

int main(int argc, char **argv) {
    if (argc < 2) {
        (void)fputs("momenta-kernel is started by Jupyter; see 'momenta --install-kernel'\n",
                    stderr);
        return EXIT_FAILURE;
    }
    if (!bell_open(&kernel.interrupt) || !bell_open(&kernel.shutdown))
        return EXIT_FAILURE;
    static const int SIGNALS[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < G_N_ELEMENTS(SIGNALS); i++)
        (void)sigaction(SIGNALS[i],
                        &(struct sigaction){.sa_handler = on_signal, .sa_flags = SA_RESTART}, NULL);
    g_autoptr(Error) error = NULL;
    bool ok = connection_open(&kernel.connection, argv[1], &error) && serve(argv[0]);
    connection_close(&kernel.connection);
    if (error) {
        g_autofree char *message = bytes_printable(error->message);
        (void)fprintf(stderr, "momenta-kernel: %s\n", message);
    }
    return ok ? EXIT_SUCCESS : EXIT_FAILURE;
}
