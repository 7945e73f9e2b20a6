#pragma once

/// Compiles a function, with all that it inlines, a second time for processors with fused multiply-add.
/// Without that instruction each product of Extendeds is a call into the C library. The function must be
/// local to its file, no template, and must not throw.
#if defined(__x86_64__) && defined(__gnu_linux__) && !defined(__clang__) && !defined(__FMA__)
#define LSDAE_ALSO_FUSED __attribute__((target_clones("fma", "default"), flatten))
#else
#define LSDAE_ALSO_FUSED
#endif
