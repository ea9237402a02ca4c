/* The commands that only the shell around the interpreter can carry out. */
#include "commands/commands.h"

bool run_action(Call *call) {
    static const char *const NAMES[] = {
        [ACTION_QUIT] = "quit", [ACTION_UNDO] = "undo",       [ACTION_REDO] = "redo",
        [ACTION_EDIT] = "edit", [ACTION_RECOVER] = "recover", [ACTION_TUTORIAL] = "tutorial"};
    const Token *word = call->parser->next - 1;
    if (!parser_expect_end(call->parser))
        return false;
    call->reply->action = ACTION_QUIT;
    for (Action action = ACTION_QUIT; action < G_N_ELEMENTS(NAMES); action++)
        if (token_is(word, NAMES[action]))
            call->reply->action = action;
    return true;
}
