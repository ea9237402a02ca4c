/* Private to counters/: a block of the program at one step of a course, with the counters put in.
 */
#pragma once

#include "counters/course.h"

struct Stretch {
    Program view; /* the program, with the facts about n */
    Findings findings;
    GPtrArray *statements;
    Block *block;
    bool used_facts;
};

void stretch_free(Stretch *iteration);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Stretch, stretch_free)

/* With `asked`, it takes that through the block too. */
Stretch *stretch_new(const Course *course, const GPtrArray *block, slong step, Poly *asked,
                     GHashTable *store);
BackwardPass stretch_pass(Stretch *iteration, Conditions *conditions, Error **error);
/* E[m] after the iteration, in terms of the means before it. */
bool stretch_take_back(Poly *r, const Course *course, const Stretch *iteration, const Monomial *m,
                       slong step, const BackwardPass *pass);
bool stretch_take_asked(Poly *asked, const Course *course, const Stretch *ending, slong step,
                        const BackwardPass *pass);
const GPtrArray *course_ending(const Course *course);
bool course_fail_threshold(const Course *course);
