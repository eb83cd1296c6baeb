//! The loop under the per-pixel paths, shaped for the processor.

/// Whether the compiler has vectors to turn a plain loop into. A debug build pretends not, so that
/// tests on a host cover the microcontroller's path, which includes the plain loop.
const HAS_VECTORS: bool = !cfg!(debug_assertions)
    && cfg!(any(target_feature = "sse2", target_feature = "neon", target_feature = "simd128"));

const VECTOR_BYTES: usize = 32;

/// Without vectors, so many pixels share the cost of one turn of the loop.
const BLOCK: usize = 8;

/// Calls `step` on each pixel of three equally long lines.
#[inline(always)]
pub(super) fn sweep<A, B, O>(a: &[A], b: &[B], out: &mut [O], step: impl Fn(&A, &B, &mut O)) {
    if HAS_VECTORS {
        // A vector that is stored across two cache lines costs twice as much.
        let head = out.as_ptr().align_offset(VECTOR_BYTES).min(out.len());
        let (out_head, out) = out.split_at_mut(head);
        each(a, b, out_head, &step);
        let (a, b) = (a.get(head..).unwrap_or_default(), b.get(head..).unwrap_or_default());
        return with_widest_vectors(
            #[inline(always)]
            move || each(a, b, out, &step),
        );
    }
    in_blocks(a, b, out, step);
}

/// Out of line, so that the loop has all the registers.
#[inline(never)]
fn in_blocks<A, B, O>(a: &[A], b: &[B], out: &mut [O], step: impl Fn(&A, &B, &mut O)) {
    let (mut a, mut b) = (a.chunks_exact(BLOCK), b.chunks_exact(BLOCK));
    let mut out = out.chunks_exact_mut(BLOCK);
    for ((a, b), out) in (&mut a).zip(&mut b).zip(&mut out) {
        each(a, b, out, &step);
    }
    each(a.remainder(), b.remainder(), out.into_remainder(), &step);
}

#[inline(always)]
fn each<A, B, O>(a: &[A], b: &[B], out: &mut [O], step: &impl Fn(&A, &B, &mut O)) {
    for ((a, b), out) in a.iter().zip(b).zip(out) {
        step(a, b, out);
    }
}

/// Calls `visit` with the place of each value that `is_picked`, of which there should be few.
#[inline(always)]
pub(super) fn each_where(
    values: &[u16],
    is_picked: impl Fn(u16) -> bool,
    mut visit: impl FnMut(usize),
) {
    const GROUP: usize = u32::BITS as usize;
    for (group, values) in values.chunks(GROUP).enumerate() {
        // Gathering a bit for each value first vectorises, and saves a branch on every one.
        let bits = values.iter().enumerate().map(|(at, &value)| u32::from(is_picked(value)) << at);
        let mut picked = bits.fold(0, |picked, bit| picked | bit);
        while picked != 0 {
            visit(group * GROUP + picked.trailing_zeros() as usize);
            picked &= picked - 1;
        }
    }
}

/// Runs `job` as compiled for the widest vectors that this processor has. That reaches only what is
/// inlined into it, so `job` and the loops that it calls are all `#[inline(always)]`.
#[inline(always)]
pub(super) fn with_widest_vectors<R>(job: impl FnOnce() -> R) -> R {
    #[cfg(all(feature = "simd", target_arch = "x86_64"))]
    if let Some(avx2) = pulp::x86::V3::try_new() {
        return avx2.vectorize(job);
    }
    job()
}

/// Returns `value`. Without vectors it marks its branch as rare, so that the usual pixel falls
/// through it. With them there must be no branch.
#[inline(always)]
pub(super) fn rarely<T>(value: T) -> T {
    #[cold]
    #[inline(always)]
    fn cold() {
        // Something to do keeps the branch from being turned into a choice between two values.
        core::hint::black_box(());
    }

    if !HAS_VECTORS {
        cold();
    }
    value
}
