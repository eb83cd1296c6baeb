//! A driver.

#![no_std]
