/* libmomenta: exact answers about probabilistic programs, from C.
 *
 *     cc program.c $(pkg-config --cflags --libs momenta)
 *
 * A session holds a program and its cache in a worker process of its own, so a computation that
 * crashes or runs out of memory costs the caller one answer and no definition. The library never
 * prints, exits or sets a signal handler. Different sessions may be used from different threads at
 * once; calls on one session take turns. */
#ifndef MOMENTA_H
#define MOMENTA_H

#ifdef __cplusplus
extern "C" {
#endif

typedef struct momenta_session momenta_session;

/* NULL on failure. */
momenta_session *momenta_open(void);

/* Runs a script up to its first error, and returns the lines that `momenta --json` prints for it.
 * The caller frees them, with free or momenta_free. NULL only if an argument is NULL. */
char *momenta_run(momenta_session *session, const char *script);

/* Makes the momenta_run under way, if any, end with the error "interrupted".
 * It may be called from any thread, and from a signal handler. */
void momenta_interrupt(momenta_session *session);

/* Stops each later command that takes longer. At first it is 0, which is no limit. */
void momenta_set_timeout(momenta_session *session, double seconds);

/* No other call on the session may be under way. NULL is allowed. */
void momenta_close(momenta_session *session);

/* For callers that cannot reach the C library's free. */
void momenta_free(char *lines);

/* As in "1.0.0". */
const char *momenta_version(void);

#ifdef __cplusplus
}
#endif

#endif
