/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Part of template.h: multiplying and adding, in forms that spare work where FMA must be emulated. */

#ifndef FMA_IS_SLOW
/* An operand or result of an FMA, as the next one would best take it. */
typedef V Term;

INLINE Term term_of(V x)
{
    return x;
}

INLINE V term_value(Term x)
{
    return x;
}

INLINE Term term_fma(Term a, Term b, Term c, Addend addend)
{
    (void)addend;
    return v_fma(a, b, c);
}

/* Fused or not, whichever is quicker: for where nothing is rounded, or where the rounding cannot show. */
INLINE V v_multiply_add(V a, V b, V c)
{
    return v_fma(a, b, c);
}
#endif

INLINE Term add_product(Term sum, V a, V b, Addend addend)
{
    return term_fma(term_of(a), term_of(b), sum, addend);
}

/* A step of Horner's rule. The coefficient is a table's, and so is sizeable. */
INLINE Term horner(Term sum, V t, V coefficient)
{
    return term_fma(sum, term_of(t), term_of(coefficient), SIZEABLE);
}

INLINE V v_weigh(V a, V b, V c, const V weights[3], V offset, Addend sums)
{
    const Term last_two = add_product(add_product(term_of(offset), c, weights[2], sums), b, weights[1], sums);

    return term_value(add_product(last_two, a, weights[0], sums));
}
