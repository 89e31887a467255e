#include "wide/kernel.h"

#include "ppic.h"

/* The build's PPIC_KERNEL option lowers this. */
#ifndef PPIC_WIDEST_KERNEL
#define PPIC_WIDEST_KERNEL KERNEL_AVX512
#endif

static kernel_kind processor_kernel(void)
{
#ifdef PPIC_X86_KERNELS
    if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl")) {
        return KERNEL_AVX512;
    }
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) {
        return KERNEL_AVX2;
    }
#endif
    return KERNEL_PORTABLE;
}

kernel_kind ppic_best_kernel(void)
{
    const kernel_kind available = processor_kernel();
    return available < PPIC_WIDEST_KERNEL ? available : PPIC_WIDEST_KERNEL;
}

const char *ppic_kernel_name(void)
{
    const kernel_kind kind = ppic_best_kernel();
    return kind == KERNEL_AVX512 ? "avx512" : kind == KERNEL_AVX2 ? "avx2" : "portable";
}
