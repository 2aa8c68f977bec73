//! The values of an accessor, and how they lie in a buffer.

use crate::error::{Malformed, require};

/// glTF's `componentType`, less 5120. It has no 32-bit signed integers, but some files do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Component {
    I8,
    U8,
    I16,
    U16,
    I32,
    U32,
    F32,
}

impl Component {
    pub const FIRST_CODE: usize = 5120;
    pub const ALL: [Self; 7] = [Self::I8, Self::U8, Self::I16, Self::U16, Self::I32, Self::U32, Self::F32];

    pub fn size(self) -> usize {
        [1, 1, 2, 2, 4, 4, 4][self as usize]
    }

    /// The word for the value whose bytes start `bytes`.
    #[inline(always)]
    pub fn read(self, bytes: &[u8]) -> u32 {
        match self {
            Self::I8 => bytes[0] as i8 as u32,
            Self::U8 => bytes[0].into(),
            Self::I16 => i16::from_le_bytes([bytes[0], bytes[1]]) as u32,
            Self::U16 => u16::from_le_bytes([bytes[0], bytes[1]]).into(),
            _ => u32::from_le_bytes([bytes[0], bytes[1], bytes[2], bytes[3]]),
        }
    }

    /// The number that a word stands for.
    #[inline(always)]
    pub fn number(self, word: u32) -> f64 {
        match self {
            Self::F32 => f32::from_bits(word).into(),
            Self::U32 => word.into(),
            _ => (word as i32).into(),
        }
    }
}

/// glTF's `type`: its name, the columns of an element, and the values in a column.
pub(super) const SHAPES: [(&str, usize, usize); 7] = [
    ("SCALAR", 1, 1),
    ("VEC2", 1, 2),
    ("VEC3", 1, 3),
    ("VEC4", 1, 4),
    ("MAT2", 2, 2),
    ("MAT3", 3, 3),
    ("MAT4", 4, 4),
];

/// The type of an accessor's elements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct ElementType {
    pub component: Component,
    /// A place in [`SHAPES`].
    pub shape: u8,
    /// Whether each element starts at a multiple of four bytes, as those of vertices must.
    pub is_aligned: bool,
}

impl ElementType {
    pub fn byte(self) -> u8 {
        self.component as u8 | self.shape << 3 | u8::from(self.is_aligned) << 6
    }

    pub fn from_byte(byte: u8) -> Result<Self, Malformed> {
        let (component, shape) = (byte & 7, byte >> 3 & 7);
        require(component < 7 && shape < 7 && byte < 128, "an accessor has no known type")?;
        Ok(Self { component: Component::ALL[usize::from(component)], shape, is_aligned: byte >= 64 })
    }

    /// The values in an element.
    pub fn width(self) -> usize {
        let (_, columns, rows) = SHAPES[usize::from(self.shape)];
        columns * rows
    }

    /// Where a value starts within its element. Every column of a matrix starts at a multiple of four bytes.
    pub fn offset(self, value: usize) -> usize {
        let (rows, size) = (SHAPES[usize::from(self.shape)].2, self.component.size());
        value / rows * (rows * size).next_multiple_of(4) + value % rows * size
    }

    /// The bytes from an element's start to the end of its last value.
    pub fn span(self) -> usize {
        self.offset(self.width() - 1) + self.component.size()
    }

    /// The bytes from one element to the next.
    pub fn stride(self) -> usize {
        if self.is_aligned || self.shape > 3 { self.span().next_multiple_of(4) } else { self.span() }
    }
}

/// The elements of an accessor. Each value is a *word*: the bits of a float, or an integer widened to 32 bits.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Table {
    pub element: ElementType,
    pub words: Vec<u32>,
}

impl Table {
    pub fn count(&self) -> usize {
        self.words.len() / self.element.width()
    }

    pub fn byte_length(&self) -> usize {
        self.count() * self.element.stride()
    }

    /// Appends the elements as a buffer holds them.
    pub fn pack(&self, out: &mut Vec<u8>) {
        let (element, start) = (self.element, out.len());
        let (size, width, stride) = (element.component.size(), element.width(), element.stride());
        if size == 4 {
            return out.extend(self.words.iter().flat_map(|word| word.to_le_bytes()));
        }
        out.resize(start + self.byte_length(), 0);
        for value in 0..width {
            let at = element.offset(value);
            for (bytes, words) in out[start..].chunks_exact_mut(stride).zip(self.words.chunks_exact(width)) {
                bytes[at + size - 1] = (words[value] >> 8) as u8;
                bytes[at] = words[value] as u8;
            }
        }
    }

    /// The lowest and the highest finite number in one column; zeros if it has none.
    pub fn range(&self, column: usize) -> [f64; 2] {
        let (mut low, mut high) = (f64::INFINITY, f64::NEG_INFINITY);
        for words in self.words.chunks_exact(self.element.width()) {
            let number = self.element.component.number(words[column]);
            if number.is_finite() {
                low = if number < low { number } else { low };
                high = if number > high { number } else { high };
            }
        }
        if low <= high { [low, high] } else { [0.0; 2] }
    }
}
