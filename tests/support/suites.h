/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the Check programs share. */
#ifndef TESTS_SUITES_H
#define TESTS_SUITES_H

#include <check.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof((array)[0])))

#define assert_near(value, expected, tolerance) ck_assert_double_eq_tol(value, expected, (tolerance) + 1e-12)

/* A test, and how many values of _i it runs for. */
typedef struct Test {
    const TTest *test;
    int runs;
} Test;

Suite *suite_of(const char *name, const Test *tests, int count);

#define SUITE(name, ...)                             \
    Suite *name##_suite(void)                        \
    {                                                \
        const Test tests[] = {__VA_ARGS__};          \
        return suite_of(#name, tests, COUNT(tests)); \
    }

/* Returns the program's exit status. */
int run_suites(Suite *(*const *suites)(void), int count);

#endif
