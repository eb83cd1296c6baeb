//! The loop under the per-pixel paths, shaped for the processor.

/// Whether the compiler has vectors to turn a plain loop into. A debug build pretends not, so that
/// tests on a host cover the microcontroller's path, which includes the plain loop.
const VECTORS: bool = !cfg!(debug_assertions)
    && cfg!(any(target_feature = "sse2", target_feature = "neon", target_feature = "simd128"));

/// Pixels to an unrolled pass without vectors. With more, a Cortex-M0's conditional branches no
/// longer reach across the pass.
const BLOCK: usize = 16;

/// Calls `exact` on each pixel of three equally long lines, or has the same effect faster.
///
/// `quick` does what `exact` does, or gives up by returning false. Its block then goes through
/// `exact` from the start, so a step that cannot be repeated must never give up.
#[inline(always)]
pub(super) fn sweep<A, B, O>(
    lines: (&[A], &[B], &mut [O]),
    quick: impl Fn(&A, &B, &mut O) -> bool,
    exact: impl Fn(&A, &B, &mut O) + Copy,
) {
    if VECTORS { plain(lines.0, lines.1, lines.2, exact) } else { unrolled(lines, quick, exact) }
}

/// Marks a branch as rare, so that the usual pixel falls through it.
#[cold]
#[inline(always)]
pub(super) fn rare() {}

#[inline(never)]
fn plain<A, B, O>(a: &[A], b: &[B], out: &mut [O], exact: impl Fn(&A, &B, &mut O)) {
    for ((out, a), b) in out.iter_mut().zip(a).zip(b) {
        exact(a, b, out);
    }
}

#[inline(always)]
fn unrolled<A, B, O>(
    (a, b, out): (&[A], &[B], &mut [O]),
    quick: impl Fn(&A, &B, &mut O) -> bool,
    exact: impl Fn(&A, &B, &mut O) + Copy,
) {
    let mut left = out.len();
    while left > 0 {
        let at = out.len() - left;
        let reached = run(from(a, at), from(b, at), out.get_mut(at..).unwrap_or_default(), &quick);
        left = (out.as_ptr_range().end.addr() - reached) / size_of::<O>();
        let (at, block) = (out.len() - left, left.min(BLOCK));
        plain(from(a, at), from(b, at), out.get_mut(at..at + block).unwrap_or_default(), exact);
        left -= block;
    }
}

fn from<T>(line: &[T], at: usize) -> &[T] {
    line.get(at..).unwrap_or_default()
}

/// Runs whole blocks until `quick` gives up, and returns the address in `out` that it has reached.
/// The slow path, and even a count of what is left, would take registers here.
#[inline(never)]
fn run<A, B, O>(
    a: &[A],
    b: &[B],
    mut out: &mut [O],
    quick: &impl Fn(&A, &B, &mut O) -> bool,
) -> usize {
    // With the lengths known to be equal, the loop keeps three pointers and one count.
    let (Some(mut a), Some(mut b)) = (a.get(..out.len()), b.get(..out.len())) else {
        return out.as_ptr().addr();
    };
    loop {
        let reached = out.as_ptr().addr();
        let Some((block, rest)) = out.split_first_chunk_mut::<BLOCK>() else { return reached };
        let Some((a_block, a_rest)) = a.split_first_chunk::<BLOCK>() else { return reached };
        let Some((b_block, b_rest)) = b.split_first_chunk::<BLOCK>() else { return reached };
        for ((out, a), b) in block.iter_mut().zip(a_block).zip(b_block) {
            if !quick(a, b, out) {
                rare();
                return reached;
            }
        }
        (a, b, out) = (a_rest, b_rest, rest);
    }
}
