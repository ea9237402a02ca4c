#include "stopping/special.h"
SpecialVerdict special_verdict(G_GNUC_UNUSED Phrase **why, G_GNUC_UNUSED const Study *study) {
    return (SpecialVerdict){0};
}
