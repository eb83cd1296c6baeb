//! How a check ends.

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Returns an error with a message unless a condition holds.
macro_rules! ensure {
    ($condition:expr, $($message:tt)*) => {
        if !$condition {
            return Err(format!($($message)*).into());
        }
    };
}
pub(crate) use ensure;
