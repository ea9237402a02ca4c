#include "render/renderer.h"

const Renderer *renderer_of(Format format) {
    static const Renderer *const RENDERERS[] = {
        [FORMAT_TEXT] = &TEXT_RENDERER,
        [FORMAT_JSON] = &JSON_RENDERER,
        [FORMAT_LATEX] = &LATEX_RENDERER,
        [FORMAT_NOTEBOOK] = &NOTEBOOK_RENDERER,
    };
    g_assert(format < G_N_ELEMENTS(RENDERERS));
    return RENDERERS[format];
}
