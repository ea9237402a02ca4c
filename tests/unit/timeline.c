#include "session/timeline.h"

static const char *snapshot_at(const Timeline *timeline, int offset) {
    const Version *version = timeline_at(timeline, offset);
    return version ? version->snapshot : NULL;
}

static void change_forgets_redo(void) {
    g_autoptr(Timeline) timeline = timeline_new(1000);
    timeline_push(timeline, "a", "");
    timeline_push(timeline, "b", "");
    timeline_move(timeline, -1);
    timeline_push(timeline, "a", "");
    g_assert_cmpstr(snapshot_at(timeline, 1), ==, "b");
    timeline_push(timeline, "c", "");
    g_assert_null(snapshot_at(timeline, 1));
    g_assert_cmpstr(snapshot_at(timeline, -1), ==, "a");
    g_assert_cmpstr(snapshot_at(timeline, -2), ==, "");
    g_assert_null(snapshot_at(timeline, -3));
}

static void oldest_give_way(void) {
    g_autoptr(Timeline) timeline = timeline_new(6);
    const char *const snapshots[] = {"aa", "bb", "cc", "dd"};
    for (size_t i = 0; i < G_N_ELEMENTS(snapshots); i++)
        timeline_push(timeline, snapshots[i], "");
    g_assert_cmpstr(snapshot_at(timeline, -2), ==, "bb");
    g_assert_null(snapshot_at(timeline, -3));
    timeline_push(timeline, "larger than the limit", "");
    g_assert_cmpstr(snapshot_at(timeline, -1), ==, "dd");
    g_assert_null(snapshot_at(timeline, -2));
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/timeline/change-forgets-redo", change_forgets_redo);
    g_test_add_func("/timeline/oldest-give-way", oldest_give_way);
    return g_test_run();
}
