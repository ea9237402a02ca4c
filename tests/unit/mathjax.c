#include "render/mathjax.h"

static void assert_typeset(BlockKind kind, const char *text, const char *expected) {
    g_auto(Result) result = result_open();
    g_autoptr(GString) rows = g_string_new(NULL);
    g_assert_false(mathjax_append_rows(rows, result_add(&result, kind, "%s", text)));
    g_autofree char *latex = mathjax_display(rows->str);
    g_assert_cmpstr(latex, ==, expected);
}

static void prose_cannot_become_a_command(void) {
    assert_typeset(BLOCK_PARAGRAPH, "a}$\\href{b}%",
                   "$\\displaystyle \\text{a}\\}\\$\\backslash \\text{href}\\{\\text{b}\\}\\%$");
}

static void signs_are_set_in_prose_and_kept_in_code(void) {
    assert_typeset(BLOCK_PARAGRAPH, "n == 1", "$\\displaystyle \\text{n} = \\text{1}$");
    assert_typeset(BLOCK_LISTING, "n == 1", "$\\displaystyle \\texttt{n == 1}$");
}

int main(int argc, char **argv) {
    g_test_init(&argc, &argv, NULL);
    g_test_add_func("/mathjax/prose-cannot-become-a-command", prose_cannot_become_a_command);
    g_test_add_func("/mathjax/signs-are-set-in-prose-and-kept-in-code",
                    signs_are_set_in_prose_and_kept_in_code);
    return g_test_run();
}
