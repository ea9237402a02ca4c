#include "confinement.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>

#include "base/flint_compat.h"
#include "session/protocol.h"

enum { WATCH_MICROSECONDS = 50000 };

/* Allocators and signal handlers take no argument of ours. */
static struct {
    int socket;
    pid_t host;
    guint64 memory;
    bool is_limited; /* by the kernel */
} confined;

G_NORETURN static void run_out(void) {
    message_send_out_of_memory(confined.socket);
    _exit(EXIT_FAILURE);
}

static void *granted(void *block, size_t size) {
    if (!block && size)
        run_out();
    return block;
}

static void *allocate(size_t size) {
    return granted(malloc(size), size);
}

static void *allocate_zeros(size_t count, size_t size) {
    return granted(calloc(count, size), count && size);
}

static void *reallocate(void *block, size_t size) {
    return granted(realloc(block, size), size);
}

static void *reallocate_sized(void *block, size_t old_size, size_t size) {
    (void)old_size;
    return reallocate(block, size);
}

/* GLib takes no allocator. It logs a fatal error, while errno still holds the cause. */
static void on_fatal_error(const char *domain, GLogLevelFlags level, const char *text, void *data) {
    if (errno == ENOMEM)
        run_out();
    g_log_default_handler(domain, level, text, data);
}

/* The same for whatever aborts without a word to us. */
static void on_abort(int number) {
    if (errno == ENOMEM)
        run_out();
    (void)raise(number);
}

static guint64 peak_memory(void) {
    struct rusage usage = {0};
    (void)getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
    return usage.ru_maxrss;
#else
    return (guint64)usage.ru_maxrss * 1024;
#endif
}

/* Linux's own signal at the parent's death would also come when one thread of the host ends. */
static void watch(int number) {
    (void)number;
    struct pollfd link = {confined.socket, POLLIN, 0};
    if (getppid() != confined.host || (poll(&link, 1, 0) > 0 && link.revents & POLLHUP))
        _exit(EXIT_FAILURE);
    if (!confined.is_limited && peak_memory() > confined.memory)
        run_out();
}

void confinement_watch(bool at_work) {
    struct timeval period = {0, at_work ? WATCH_MICROSECONDS : 0};
    (void)setitimer(ITIMER_REAL, &(struct itimerval){period, period}, NULL);
}

static bool lower_limit(int resource, guint64 most) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) != 0)
        return false;
    limit.rlim_cur = MIN(limit.rlim_cur, most);
    return setrlimit(resource, &limit) == 0;
}

static void handle(int number, void (*handler)(int), int flags) {
    (void)sigaction(number, &(struct sigaction){.sa_handler = handler, .sa_flags = flags}, NULL);
}

void confine(int socket, guint64 memory) {
    confined.socket = socket;
    confined.host = getppid();
    confined.memory = memory;
    /* Dumping all the memory in a crash would take long. */
    (void)lower_limit(RLIMIT_CORE, 0);
#ifdef __linux__
    /* AddressSanitizer's shadow memory alone is past any limit. */
    confined.is_limited = !SANITIZED && lower_limit(RLIMIT_DATA, memory);
#endif
    __flint_set_memory_functions(allocate, allocate_zeros, reallocate, free);
    mp_set_memory_functions(allocate, reallocate_sized, NULL);
    (void)g_log_set_handler("GLib", G_LOG_LEVEL_ERROR | G_LOG_FLAG_FATAL | G_LOG_FLAG_RECURSION,
                            on_fatal_error, NULL);
    handle(SIGABRT, on_abort, SA_RESETHAND);
    handle(SIGALRM, watch, SA_RESTART);
    /* A failed write is reported where it happens. */
    handle(SIGPIPE, SIG_IGN, 0);
    handle(SIGXFSZ, SIG_IGN, 0);
}
