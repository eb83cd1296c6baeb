//! A chip's pins as one value.

use core::fmt::Debug;

use embedded_hal::digital::{InputPin, OutputPin};

/// Stands for an optional pin that is not wired.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct NoPin;

/// Any `OutputPin` whose error is `E`, or [`NoPin`].
pub trait OptionalOutput<E> {
    /// Whether there is a pin.
    const WIRED: bool;

    /// Drives the pin, if there is one.
    fn drive(&mut self, high: bool) -> Result<(), E>;
}

impl<P: OutputPin> OptionalOutput<P::Error> for P {
    const WIRED: bool = true;

    #[inline(always)]
    fn drive(&mut self, high: bool) -> Result<(), P::Error> {
        if high { self.set_high() } else { self.set_low() }
    }
}

impl<E> OptionalOutput<E> for NoPin {
    const WIRED: bool = false;

    #[inline(always)]
    fn drive(&mut self, _high: bool) -> Result<(), E> {
        Ok(())
    }
}

/// Any `InputPin` whose error is `E`, or [`NoPin`].
pub trait OptionalInput<E> {
    /// Whether there is a pin.
    const WIRED: bool;

    /// Whether there is a pin and it is high.
    fn sense(&mut self) -> Result<bool, E>;
}

impl<P: InputPin> OptionalInput<P::Error> for P {
    const WIRED: bool = true;

    fn sense(&mut self) -> Result<bool, P::Error> {
        self.is_high()
    }
}

impl<E> OptionalInput<E> for NoPin {
    const WIRED: bool = false;

    fn sense(&mut self) -> Result<bool, E> {
        Ok(false)
    }
}

/// A chip's numbered outputs and its one digital input. [`pins!`](crate::pins) implements it.
pub trait PinSet {
    /// The error that all the pins share.
    type Error: Debug;

    /// A bit for each output that is wired.
    const OUTPUTS: u16;

    /// Whether the input is wired.
    const INPUT: bool;

    /// Drives output `pin`.
    fn write(&mut self, pin: u8, high: bool) -> Result<(), Self::Error>;

    /// Reads the input.
    fn read(&mut self) -> Result<bool, Self::Error>;
}

/// A pin that an engine reaches by its number, through the peripheral `Via`; or [`NoPin`].
pub trait Numbered<Via> {
    /// The number, if there is a pin.
    fn number(&self) -> Option<u8>;
}

impl<Via> Numbered<Via> for NoPin {
    fn number(&self) -> Option<u8> {
        None
    }
}

/// A chip's pins, if all are [`Numbered`]. [`pins!`](crate::pins) implements it.
pub trait PinNumbers<Via> {
    /// The number of the pin that is wired to output `pin`.
    fn output(&self, pin: u8) -> Option<u8>;

    /// The number of the pin that is wired to the input.
    fn input(&self) -> Option<u8>;
}

/// Says that these are the pins of the chip whose timing is `P`.
pub trait PinsFor<P> {}

/// Declares a driver's `Pins`.
///
/// Outputs are numbered from the pixel clock, which is 0. `optional` outputs and the `input`
/// default to [`NoPin`], and each gets a method of its name that wires it.
///
/// ```
/// # struct Timing;
/// linescan_core::pins! {
///     /// The pins of an Acme A-1.
///     for Timing;
///     clock {
///         /// The pixel clock.
///         clk: Clk
///     }
///     required {
///         /// The start pulse.
///         1 => start: Start,
///     }
///     optional {}
///     input {
///         /// End of scan.
///         eos: Eos
///     }
/// }
/// ```
#[macro_export]
macro_rules! pins {
    (@wire [$($before:ident: $Before:ident,)*] []) => {};
    (
        @wire [$($before:ident: $Before:ident,)*]
        [$pin:ident: $Pin:ident, $($after:ident: $After:ident,)*]
    ) => {
        impl<$($Before,)* $($After,)*> Pins<$($Before,)* $crate::NoPin, $($After,)*> {
            #[doc = concat!("Wires the optional pin [`", stringify!($pin), "`](#structfield.", stringify!($pin), ").")]
            pub fn $pin<$Pin>(self, $pin: $Pin) -> Pins<$($Before,)* $Pin, $($After,)*> {
                Pins { $($before: self.$before,)* $pin, $($after: self.$after,)* }
            }
        }

        $crate::pins!(@wire [$($before: $Before,)* $pin: $Pin,] [$($after: $After,)*]);
    };
    (
        $(#[$doc:meta])* for $timing:ty;
        clock { $(#[$clock_doc:meta])* $clock:ident: $Clock:ident }
        required { $($(#[$pin_doc:meta])* $number:pat => $pin:ident: $Pin:ident,)* }
        optional { $($(#[$extra_doc:meta])* $extra_number:pat => $extra:ident: $Extra:ident,)* }
        input { $($(#[$input_doc:meta])* $input:ident: $Input:ident)? }
    ) => {
        $(#[$doc])*
        #[derive(Debug)]
        pub struct Pins<$Clock, $($Pin,)* $($Extra = $crate::NoPin,)* $($Input = $crate::NoPin)?> {
            $(#[$clock_doc])* pub $clock: $Clock,
            $($(#[$pin_doc])* pub $pin: $Pin,)*
            $($(#[$extra_doc])* pub $extra: $Extra,)*
            $($(#[$input_doc])* pub $input: $Input,)?
        }

        impl<$Clock, $($Pin,)*> Pins<$Clock, $($Pin,)*> {
            /// The pins that every board needs, with the optional ones unwired.
            pub const fn new($clock: $Clock, $($pin: $Pin,)*) -> Self {
                Self { $clock, $($pin,)* $($extra: $crate::NoPin,)* $($input: $crate::NoPin)? }
            }
        }

        $crate::pins!(
            @wire [$clock: $Clock, $($pin: $Pin,)*] [$($extra: $Extra,)* $($input: $Input,)?]
        );

        impl<$Clock, $($Pin,)* $($Extra,)* $($Input)?> $crate::gpio::PinsFor<$timing>
            for Pins<$Clock, $($Pin,)* $($Extra,)* $($Input)?> {}

        impl<Via, $Clock, $($Pin,)* $($Extra,)* $($Input)?> $crate::gpio::PinNumbers<Via>
            for Pins<$Clock, $($Pin,)* $($Extra,)* $($Input)?>
        where
            $Clock: $crate::gpio::Numbered<Via>,
            $($Pin: $crate::gpio::Numbered<Via>,)*
            $($Extra: $crate::gpio::Numbered<Via>,)*
            $($Input: $crate::gpio::Numbered<Via>,)?
        {
            fn output(&self, pin: u8) -> Option<u8> {
                match pin {
                    $crate::waveform::CLOCK => self.$clock.number(),
                    $($number => self.$pin.number(),)*
                    $($extra_number => self.$extra.number(),)*
                    _ => None,
                }
            }

            fn input(&self) -> Option<u8> {
                None $(.or(self.$input.number()))?
            }
        }

        impl<$Clock, $($Pin,)* $($Extra,)* $($Input)?> $crate::gpio::PinSet
            for Pins<$Clock, $($Pin,)* $($Extra,)* $($Input)?>
        where
            $Clock: $crate::__OutputPin,
            $($Pin: $crate::__OutputPin<Error = $Clock::Error>,)*
            $($Extra: $crate::gpio::OptionalOutput<$Clock::Error>,)*
            $($Input: $crate::gpio::OptionalInput<$Clock::Error>,)?
        {
            type Error = $Clock::Error;

            const OUTPUTS: u16 = {
                let (mut outputs, mut pin) = (1, 1u8);
                while pin < 16 {
                    let wired = match pin {
                        $($number => true,)*
                        $($extra_number => $Extra::WIRED,)*
                        _ => false,
                    };
                    outputs |= (wired as u16) << pin;
                    pin += 1;
                }
                outputs
            };

            const INPUT: bool = false $(| $Input::WIRED)?;

            #[inline(always)]
            fn write(&mut self, pin: u8, high: bool) -> Result<(), Self::Error> {
                use $crate::gpio::OptionalOutput;
                match pin {
                    $crate::waveform::CLOCK => self.$clock.drive(high),
                    $($number => self.$pin.drive(high),)*
                    $($extra_number => self.$extra.drive(high),)*
                    _ => Ok(()),
                }
            }

            fn read(&mut self) -> Result<bool, Self::Error> {
                Ok(false $(| self.$input.sense()?)?)
            }
        }
    };
}
