//! What every driver must do on every GPIO engine, shown against the simulator.
//!
//! The checks are written once, over `LineSensor`. To add a sensor, describe its configs in
//! `chips` and add it to the list below. The cases are seeded, so each run has the same ones;
//! `PROPTEST_CASES` sets how many each check has on each engine.

mod board;
mod case;
mod chips;
mod datasheets;
mod draw;
mod engines;
mod field;
mod lines;
mod recovery;
mod refusals;
mod rig;
mod stage;
mod strobes;
mod sync;
mod timekeeping;
mod timer;
mod triggers;
mod verdict;

macro_rules! checks {
    ($chip:ident: $($file:ident::$check:ident),* $(,)?) => {
        mod $chip {
            $(
                #[test]
                fn $check() {
                    crate::$file::$check::<crate::chips::$chip::Setup>();
                }
            )*
        }
    };
}

macro_rules! suite {
    ($($chip:ident: $($own:ident),*;)*) => {$(
        checks! {
            $chip:
            lines::legal_configs_give_right_lines,
            lines::the_most_flushes_give_right_lines,
            lines::the_request_is_met_where_the_board_can,
            lines::maximums_hold_on_a_quick_board,
            lines::the_schedule_holds_on_an_ideal_board,
            lines::engines_agree,
            lines::no_declared_latency_cuts_a_minimum,
            recovery::a_fault_is_followed_by_a_right_line,
            recovery::so_is_a_fault_at_any_pulse,
            recovery::a_dropped_future_is_followed_by_a_right_line,
            refusals::a_wrong_buffer_moves_no_pin,
            refusals::an_extreme_exposure_moves_no_pin,
            timekeeping::a_timer_that_wraps_unseen_holds_no_capture_up,
            timekeeping::a_timer_that_wraps_unseen_holds_no_stream_up,
            timekeeping::a_jump_between_captures_is_harmless,
            timekeeping::a_counter_hides_its_wraps,
            timekeeping::a_wide_counter_may_wrap_too,
            timekeeping::a_millisecond_tick_flags_no_good_line,
            timekeeping::an_early_delay_cuts_no_minimum,
            timekeeping::every_async_call_gives_way,
            field::the_first_capture_after_a_rest_reads_like_the_next,
            field::a_pause_does_not_brighten_a_capture,
            field::each_line_has_its_own_exposure,
            field::a_slow_caller_is_flagged,
            field::a_line_period_hides_flicker,
            field::light_reads_high_behind_an_inverter,
            field::correction_evens_out_pixels_and_marks_dead_ones,
            triggers::each_edge_starts_an_exposure_after_the_latency,
            triggers::no_light_from_before_the_edge_is_in_the_line,
            triggers::a_gate_sets_the_exposure,
            triggers::a_gate_that_is_too_short_is_an_overrun,
            triggers::every_nth_edge_of_an_encoder_ends_a_line,
            triggers::edges_that_come_too_fast_are_counted,
            triggers::each_wait_ends_at_its_timeout,
            triggers::a_wait_is_left_by_dropping_its_future,
            strobes::the_lamp_is_on_while_all_pixels_integrate,
            strobes::a_pulse_has_its_delay_and_width,
            strobes::alternate_lines_differ_by_the_lamp_alone,
            strobes::each_kind_of_trigger_has_its_flash,
            strobes::no_board_shortens_a_pulse,
            strobes::a_fault_leaves_the_lamp_off,
            strobes::a_timeout_leaves_the_lamp_off,
            strobes::a_dropped_future_leaves_the_lamp_off,
            $(field::$own,)*
        }
    )*};
}

// Each sensor, with the field faults that not every one can have.
suite! {
    tsl1410r: flushes_cure_ghosting, a_stall_that_breaks_a_maximum_is_flagged, an_unwired_pin_is_noticed;
    cmos1421: a_stall_that_breaks_a_maximum_is_flagged, an_unwired_pin_is_noticed;
    tcd1304: a_stall_that_breaks_a_maximum_is_flagged;
    c12880ma: a_stall_that_breaks_a_maximum_is_flagged, an_unwired_pin_is_noticed;
    ccd143a: flushes_cure_ghosting;
    s1012x: flushes_cure_ghosting, a_stall_that_breaks_a_maximum_is_flagged, an_unwired_pin_is_noticed;
}
