/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "support/suites.h"

Suite *functions_suite(void);
Suite *mappings_suite(void);
Suite *accuracy_suite(void);
Suite *samples_suite(void);
Suite *chroma_suite(void);
Suite *bars_suite(void);
Suite *stats_suite(void);
Suite *robustness_suite(void);
Suite *interface_suite(void);
Suite *adaptive_suite(void);
Suite *looks_suite(void);
Suite *dynamic_suite(void);
Suite *measuring_suite(void);
Suite *policy_suite(void);
Suite *pq_hlg_suite(void);
Suite *subsampled_suite(void);
Suite *local_suite(void);
Suite *logs_suite(void);
Suite *nbcu_suite(void);
Suite *shots_suite(void);
Suite *audit_suite(void);

int main(void)
{
    static Suite *(*const suites[])(void) = {
        functions_suite,  mappings_suite,  accuracy_suite, samples_suite, chroma_suite,  bars_suite,      stats_suite,
        robustness_suite, interface_suite, adaptive_suite, looks_suite,   dynamic_suite, measuring_suite, policy_suite,
        subsampled_suite, local_suite,     logs_suite,     pq_hlg_suite,  nbcu_suite,    shots_suite,     audit_suite};

    return run_suites(suites, COUNT(suites));
}
