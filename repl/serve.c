#include "serve.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/time.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

#include "base/flint_compat.h"
#include "message.h"

#ifndef SANITIZED
#define SANITIZED 0
#endif

#ifdef __APPLE__
enum { RESIDENT_UNIT = 1 };
#else
enum { RESIDENT_UNIT = 1024 };
#endif

enum { WATCH_MICROSECONDS = 50000 };

static Service watched;

void signal_when_orphaned(pid_t shell, int number) {
#ifdef __linux__
    (void)prctl(PR_SET_PDEATHSIG, number);
#endif
    if (getppid() != shell)
        (void)raise(number);
}

/* Stands in for the kernel's limit and signal where they are not to be had. */
static void watch(int number) {
    static const char COMPLAINT[] = "cannot allocate memory\n";
    (void)number;
    if (getppid() != watched.shell)
        _exit(EXIT_FAILURE);
    struct rusage usage;
    if (getrusage(RUSAGE_SELF, &usage) == 0 &&
        (guint64)usage.ru_maxrss * RESIDENT_UNIT > watched.memory) {
        (void)!write(STDERR_FILENO, COMPLAINT, sizeof COMPLAINT - 1);
        _exit(EXIT_FAILURE);
    }
}

/* The timer counts processor time, so an idle worker sleeps. */
static void start_watch(const Service *service) {
    watched = *service;
    (void)sigaction(SIGVTALRM, &(struct sigaction){.sa_handler = watch, .sa_flags = SA_RESTART},
                    NULL);
    struct timeval period = {0, WATCH_MICROSECONDS};
    (void)setitimer(ITIMER_VIRTUAL, &(struct itimerval){period, period}, NULL);
}

static void lower_limit(int resource, guint64 most) {
    struct rlimit limit;
    if (getrlimit(resource, &limit) == 0 && most < limit.rlim_cur) {
        limit.rlim_cur = most;
        (void)setrlimit(resource, &limit);
    }
}

static void confine(const Service *service) {
    signal_when_orphaned(service->shell, SIGKILL);
    /* Ctrl-C reaches the whole process group, and the shell decides what it means. */
    (void)signal(SIGINT, SIG_IGN);
    (void)dup2(service->log, STDOUT_FILENO);
    (void)dup2(service->log, STDERR_FILENO);
    /* Running out of memory aborts, and dumping all of it would take long. */
    lower_limit(RLIMIT_CORE, 0);
    /* AddressSanitizer's shadow memory alone is past any limit. */
    if (!SANITIZED)
        lower_limit(RLIMIT_DATA, service->memory);
    start_watch(service);
}

void serve(const Service *service) {
    confine(service);
    Interpreter *interpreter = interpreter_new(service->library);
    for (Request request; request_receive(service->socket, &request); request_clear(&request)) {
        g_auto(Reply) reply = interpreter_run(interpreter, &request);
        (void)reply_send(service->socket, &reply);
    }
    /* Only the leak checker gains from freeing a large cache piece by piece. */
    if (!SANITIZED)
        _exit(EXIT_SUCCESS);
    (void)signal(SIGVTALRM, SIG_IGN);
    interpreter_free(interpreter);
    flint_cleanup_master();
    exit(EXIT_SUCCESS);
}
