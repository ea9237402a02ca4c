/* Readline's history, kept in a file that several shells share. Each entry is appended as it is
 * made, so none is lost to a kill or to another shell. With a NULL folder it is not kept. */
#pragma once

void history_restore(const char *folder);
void history_record(const char *folder, const char *entry);
