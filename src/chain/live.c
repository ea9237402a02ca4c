/* Which control slots still matter at each place where runs meet. The others are summed out. */
#include "chain/plan.h"

typedef struct {
    Plan *plan;
    GArray **before; /* by place: the places that lead to it */
    GArray **reads;  /* by slot: the places that read it */
} Flow;

static void append_to(GArray **array, int item) {
    if (!*array)
        *array = g_array_new(false, false, sizeof(int));
    g_array_append_val(*array, item);
}

static void note_reads(const Flow *flow, const Expr *expr, int pc) {
    if (expr->kind == EXPR_SLOT && flow->plan->roles[expr->slot].control)
        append_to(&flow->reads[expr->slot], pc);
    for (int i = 0; i < expr->count; i++)
        note_reads(flow, expr->operands[i], pc);
}

static void note_instruction(const Flow *flow, int pc) {
    const Instruction *instruction = instruction_at(flow->plan->routine, pc);
    InstructionKind kind = instruction->kind;
    int jumps = kind == DO_CHOOSE ? instruction->count : kind == DO_TEST || kind == DO_JUMP;
    for (int i = 0; i < jumps; i++)
        append_to(&flow->before[instruction->targets[i]], pc);
    if (kind != DO_CHOOSE && kind != DO_JUMP && kind != DO_END)
        append_to(&flow->before[pc + 1], pc);
    for (int i = 0; i < instruction->count; i++)
        note_reads(flow, instruction->exprs[i], pc);
    if (kind == DO_HEAD || kind == DO_END || kind == DO_CHOOSE || kind == DO_DRAW)
        flow->plan->live[pc] = g_array_new(false, false, sizeof(int));
}

static bool assigns(const Instruction *instruction, int slot) {
    int count = instruction->kind == DO_SET ? instruction->count : instruction->kind == DO_DRAW;
    for (int i = 0; i < count; i++)
        if (instruction->slots[i] == slot)
            return true;
    return false;
}

/* Marks the places from which a read is reached, and uses up the array of reads. */
static void spread(const Flow *flow, int slot, int *seen) {
    GArray *open = flow->reads[slot];
    while (open && open->len) {
        int pc = g_array_index(open, int, open->len - 1);
        g_array_set_size(open, open->len - 1);
        if (seen[pc] == slot + 1)
            continue;
        seen[pc] = slot + 1;
        if (flow->plan->live[pc])
            g_array_append_val(flow->plan->live[pc], slot);
        for (guint i = 0; flow->before[pc] && i < flow->before[pc]->len; i++) {
            int earlier = g_array_index(flow->before[pc], int, i);
            if (!assigns(instruction_at(flow->plan->routine, earlier), slot))
                g_array_append_val(open, earlier);
        }
    }
}

static int last_outermost_head(const Routine *routine) {
    int pc = (int)routine->code->len - 1;
    while (pc >= 0 &&
           (instruction_at(routine, pc)->kind != DO_HEAD || instruction_at(routine, pc)->in_loop))
        pc--;
    return pc;
}

static void free_arrays(GArray **arrays, int count) {
    for (int i = 0; i < count; i++)
        if (arrays[i])
            g_array_unref(arrays[i]);
    g_free(arrays);
}

void plan_find_live(Plan *plan, Quantity quantity) {
    const Routine *routine = plan->routine;
    int places = (int)routine->code->len, head = last_outermost_head(routine);
    Flow flow = {plan, g_new0(GArray *, places), g_new0(GArray *, routine->slots)};
    for (int pc = 0; pc < places; pc++)
        note_instruction(&flow, pc);
    if (quantity.x)
        note_reads(&flow, quantity.x, plan->goal);
    if (quantity.given)
        note_reads(&flow, quantity.given, plan->goal);
    g_autofree int *seen = g_new0(int, places);
    for (int slot = 0; slot < routine->slots; slot++) {
        spread(&flow, slot, seen);
        /* What the last loop holds anyway is kept to the end, for the next question. */
        if (head >= 0 && seen[head] == slot + 1 && routine_variable(routine, slot)) {
            append_to(&flow.reads[slot], plan->goal);
            spread(&flow, slot, seen);
        }
    }
    free_arrays(flow.before, places);
    free_arrays(flow.reads, routine->slots);
}
