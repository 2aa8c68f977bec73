//! A program that uses all of the public API of release 1.0 (commit c825031). The check is that it compiles.
//!
//! `.ci/portable.rs` compiles it against the library without features too. Never change a line of the lists
//! to make it compile again: that would break a user's program in the same way.

#![allow(dead_code, unused_imports, clippy::all)]

use std::fmt::{Debug, Display};
use std::io::{Read, Seek, Write};
use std::ops::{Deref, Range};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::Path;

use meshz::*;

/// The traits that a type loses unnoticed, by a private field.
trait Auto: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe {}
impl<T: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe> Auto for T {}

trait Data: Clone + Debug + PartialEq {}
impl<T: Clone + Debug + PartialEq> Data for T {}

macro_rules! implements {
    ($type:ty: $($traits:tt)*) => {
        const _: () = {
            const fn check<T: $($traits)*>() {}
            check::<$type>()
        };
    };
}

macro_rules! has_fields {
    ($type:ty { $($field:ident: $kind:ty),* }) => {
        $(const _: fn(&mut $type, $kind) = |value, field| value.$field = field;)*
    };
}

/// For a struct that users may write out, and that so can gain no field.
macro_rules! has_only_fields {
    ($type:ident { $($field:ident: $kind:ty),* }) => {
        const _: fn($($kind),*) -> $type = |$($field),*| $type { $($field),* };
    };
}

/// Users may cast these to numbers, so new variants go at the end.
macro_rules! has_variants {
    ($type:ident { $($variant:ident),* }) => {
        const _: () = {
            let (numbers, mut place) = ([$($type::$variant as usize),*], 0);
            while place < numbers.len() {
                assert!(numbers[place] == place, concat!("a variant of ", stringify!($type), " has moved"));
                place += 1;
            }
        };
    };
}

#[cfg(feature = "cli")]
#[rustfmt::skip]
mod features;
#[rustfmt::skip]
mod functions;
#[rustfmt::skip]
mod types;
