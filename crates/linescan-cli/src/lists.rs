//! The macros that let a command, a sensor or a source of lines be listed in one line.

/// Declares `enum Command` from rows of `Name(its options) => the function that runs it`.
macro_rules! commands {
    ($($(#[$attribute:meta])* $name:ident($args:ty) => $run:path,)*) => {
        #[derive(clap::Subcommand)]
        enum Command {
            $($(#[$attribute])* $name(Box<$args>),)*
        }

        impl Command {
            fn run(&self) -> anyhow::Result<crate::outcome::Outcome> {
                match self {
                    $(Self::$name(args) => $run(args),)*
                }
            }
        }
    };
}

/// Declares a struct whose fields each add their own options to the command line, and whose
/// `all()` gives them, in order, behind the trait that they share.
macro_rules! alternatives {
    (
        $(#[$attribute:meta])*
        struct $name:ident: dyn $shared:ident { $($field:ident: $options:ty,)* }
    ) => {
        $(#[$attribute])*
        #[derive(clap::Args)]
        pub(crate) struct $name {
            $(#[command(flatten)] $field: $options,)*
        }

        impl $name {
            fn all(&self) -> Vec<&dyn $shared> {
                vec![$(&self.$field),*]
            }
        }
    };
}

pub(crate) use {alternatives, commands};
