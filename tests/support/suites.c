/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "suites.h"

#include <stdlib.h>

Suite *suite_of(const char *name, const Test *tests, int count)
{
    Suite *suite = suite_create(name);
    TCase *cases = tcase_create(name);

    /* Only against a hang: sanitizers and busy machines are slow. */
    tcase_set_timeout(cases, 600);
    for (int i = 0; i < count; i++)
        tcase_add_loop_test(cases, tests[i].test, 0, tests[i].runs);
    suite_add_tcase(suite, cases);
    return suite;
}

int run_suites(Suite *(*const *suites)(void), int count)
{
    SRunner *runner = srunner_create(suites[0]());

    for (int i = 1; i < count; i++)
        srunner_add_suite(runner, suites[i]());
    srunner_run_all(runner, CK_ENV);

    const int failed = srunner_ntests_failed(runner);
    srunner_free(runner);
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
