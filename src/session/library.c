/* The public library: a session whose replies are JSON. */
#pragma GCC visibility push(default)
#include "session/momenta.h"
#pragma GCC visibility pop

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "session/batch.h"
#include "session/bell.h"

struct momenta_session {
    Installation installation;
    Bell interrupt;
    Host host;
    GMutex turn;
    Session *session;
};

static Style json_style(const void *data) {
    (void)data;
    return (Style){.format = FORMAT_JSON};
}

/* The shared library, or the program that the static one is part of. */
static char *own_path(void) {
    static const char LANDMARK = 0;
    Dl_info found;
    bool is_known = dladdr(&LANDMARK, &found) && found.dli_fname && strchr(found.dli_fname, '/');
    return is_known ? realpath(found.dli_fname, NULL) : NULL;
}

momenta_session *momenta_open(void) {
    momenta_session *opened = g_new0(momenta_session, 1);
    g_autofree char *anchor = own_path();
    bool has_bell = bell_open(&opened->interrupt);
    opened->installation = installation_near(anchor);
    opened->host = (Host){.installation = &opened->installation,
                          .interrupt = opened->interrupt.heard,
                          .style = json_style};
    g_mutex_init(&opened->turn);
    opened->session = session_new(&opened->host);
    if (has_bell && access(opened->installation.worker, X_OK) == 0)
        return opened;
    momenta_close(opened);
    return NULL;
}

static void collect(void *lines, const Reply *reply, bool is_last) {
    (void)is_last;
    if (reply->out)
        g_string_append(lines, reply->out);
}

char *momenta_run(momenta_session *session, const char *script) {
    if (!session || !script)
        return NULL;
    g_mutex_lock(&session->turn);
    GString *lines = g_string_new(NULL);
    bell_silence(&session->interrupt);
    batch_run(session->session, script, false, collect, lines);
    g_mutex_unlock(&session->turn);
    return g_string_free(lines, false);
}

void momenta_interrupt(momenta_session *session) {
    if (session)
        bell_ring(&session->interrupt);
}

void momenta_set_timeout(momenta_session *session, double seconds) {
    if (!session)
        return;
    g_mutex_lock(&session->turn);
    session->host.timeout = seconds;
    g_mutex_unlock(&session->turn);
}

void momenta_close(momenta_session *session) {
    if (!session)
        return;
    (void)session_free(session->session, true);
    g_mutex_clear(&session->turn);
    bell_close(&session->interrupt);
    installation_clear(&session->installation);
    g_free(session);
}

void momenta_free(char *lines) {
    g_free(lines);
}

const char *momenta_version(void) {
    return PACKAGE_VERSION;
}
