/* Choosing among the copies of a kernel.
 *
 * Each *_wide.c file is compiled once per instruction set, and names its functions WIDE(name).
 * Plain code declares them with DECLARE_KERNEL and calls SELECT_KERNEL(name)(arguments). */
#ifndef PPIC_WIDE_KERNEL_H
#define PPIC_WIDE_KERNEL_H

typedef enum kernel_kind { KERNEL_PORTABLE, KERNEL_AVX2, KERNEL_AVX512 } kernel_kind;

/* The widest kernel that the processor and the build allow. */
kernel_kind ppic_best_kernel(void);

#ifdef PPIC_X86_KERNELS
#define DECLARE_KERNEL(result, name, parameters)                                                   \
    result name##_portable parameters;                                                             \
    result name##_avx2 parameters;                                                                 \
    result name##_avx512 parameters
#define SELECT_KERNEL(name)                                                                        \
    (ppic_best_kernel() == KERNEL_AVX512 ? name##_avx512                                           \
     : ppic_best_kernel() == KERNEL_AVX2 ? name##_avx2                                             \
                                         : name##_portable)
#else
#define DECLARE_KERNEL(result, name, parameters) result name##_portable parameters
#define SELECT_KERNEL(name) name##_portable
#endif

#endif
