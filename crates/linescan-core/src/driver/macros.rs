//! The methods that every `Config` and `Timing` has. They are `const`, which a trait's cannot be.

/// Inside `impl Config`, declares the setters of its field `settings`: `clock`, `exposure`,
/// `line_period` and, if it is named, `flushes`. Each takes the documentation that it is given.
#[macro_export]
macro_rules! setters {
    (
        $(#[$clock_doc:meta])* clock;
        $(#[$exposure_doc:meta])* exposure;
        $($(#[$flushes_doc:meta])+ flushes;)?
    ) => {
        $(#[$clock_doc])*
        pub const fn clock(mut self, clock: $crate::Hertz) -> Self {
            self.settings.clock = clock;
            self
        }

        $(#[$exposure_doc])*
        pub const fn exposure(mut self, exposure: ::core::time::Duration) -> Self {
            self.settings.exposure_ns = $crate::time::nanoseconds(exposure);
            self
        }

        /// The time from line to line in a stream, for instance a whole period of the mains.
        pub const fn line_period(mut self, period: ::core::time::Duration) -> Self {
            self.settings.line_period_ns = Some($crate::time::nanoseconds(period));
            self
        }

        $(
            $(#[$flushes_doc])+
            pub const fn flushes(mut self, flushes: u8) -> Self {
                self.settings.flushes = Some(flushes);
                self
            }
        )?
    };
}

/// Declares `Config::checked`, `Timing::config` and `Timing::schedule`, and implements
/// [`Checked`](crate::driver::Checked).
///
/// It needs a `const fn Config::check`, and a `Timing` with the fields `config` and `equations`.
/// For a chip that rounds its exposure, `exposure:` names the field that holds the result.
#[macro_export]
macro_rules! timing {
    ($Config:ident $(<$life:lifetime>)? => $Timing:ident) => {
        $crate::timing!($Config $(<$life>)? => $Timing, exposure: config.settings.exposure_ns);
    };
    ($Config:ident $(<$life:lifetime>)? => $Timing:ident, exposure: $($exposure:ident).+) => {
        impl $(<$life>)? $Config $(<$life>)? {
            /// [`check`](Self::check) for a `const`: an illegal config fails the build.
            ///
            /// # Panics
            ///
            /// On an illegal config, if it is called at run time instead.
            #[track_caller]
            pub const fn checked(self) -> $Timing $(<$life>)? {
                match self.check() {
                    Ok(timing) => timing,
                    Err(error) => error.fail_build(),
                }
            }
        }

        impl $(<$life>)? $Timing $(<$life>)? {
            /// The config, to derive another from.
            pub const fn config(&self) -> $Config $(<$life>)? {
                self.config
            }

            /// The least exposure, the line rate and the other figures on ideal hardware.
            pub const fn schedule(&self) -> $crate::Schedule {
                self.equations.schedule(self.$($exposure).+, self.config.settings.line_period_ns)
            }
        }

        impl $(<$life>)? $crate::driver::Checked for $Timing $(<$life>)? {
            fn settings(&self) -> $crate::driver::Settings {
                let mut settings = self.config.settings;
                settings.exposure_ns = self.$($exposure).+;
                settings
            }

            fn equations(&self) -> &$crate::driver::Equations {
                &self.equations
            }

            fn set_exposure_ns(&mut self, exposure_ns: u64) {
                self.config.settings.exposure_ns = exposure_ns;
            }
        }
    };
}
