//! Numbers as the shortest text that reads back the same.

/// A number that can be appended to a text.
pub trait Print: Copy {
    fn print(self, out: &mut Vec<u8>);
}

macro_rules! print_integers {
    ($($integer:ty)*) => {$(
        impl Print for $integer {
            #[inline]
            fn print(self, out: &mut Vec<u8>) {
                out.extend_from_slice(itoa::Buffer::new().format(self).as_bytes());
            }
        }
    )*};
}
print_integers!(i8 u8 i16 u16 i32 u32 i64 u64 usize);

macro_rules! print_floats {
    ($($float:ty)*) => {$(
        impl Print for $float {
            #[inline]
            fn print(self, out: &mut Vec<u8>) {
                let mut buffer = zmij::Buffer::new();
                let text = match (self.is_nan(), self.is_sign_negative()) {
                    (false, _) => buffer.format(self),
                    (true, false) => "nan",
                    (true, true) => "-nan",
                };
                out.extend_from_slice(text.strip_suffix(".0").unwrap_or(text).as_bytes());
            }
        }
    )*};
}
print_floats!(f32 f64);
