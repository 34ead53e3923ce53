/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "support/suites.h"

Suite *tags_suite(void);
Suite *formats_suite(void);
Suite *side_data_suite(void);
Suite *options_suite(void);
Suite *others_suite(void);
Suite *dynamic_suite(void);
Suite *guests_suite(void);
Suite *properties_suite(void);

int main(void)
{
    static Suite *(*const suites[])(void) = {tags_suite,   formats_suite,    side_data_suite, options_suite,
                                             others_suite, properties_suite, dynamic_suite,   guests_suite};

    return run_suites(suites, COUNT(suites));
}
