//! Large arrays of numbers.

use std::ops::{Deref, DerefMut};

use bytemuck::Pod;
use memmap2::MmapMut;

/// The size of a huge page of memory.
const HUGE_PAGE: usize = 2 << 20;

/// An array that starts as zeros. A large one asks Linux for huge pages: in a run of a tenth of a second, the first
/// touch of each ordinary page costs more than the arithmetic that fills it.
///
/// ```
/// let mut buffer = shoal_lanes::Buffer::<f32>::zeros(1_000_000);
/// buffer[7] = 2.0;
/// assert_eq!((buffer.len(), buffer.iter().sum::<f32>()), (1_000_000, 2.0));
/// ```
#[derive(Debug)]
pub struct Buffer<T>(Storage<T>);

#[derive(Debug)]
enum Storage<T> {
    Heap(Vec<T>),
    /// The pages, and how many of their bytes are in use.
    Mapped(MmapMut, usize),
}

impl<T: Pod> Buffer<T> {
    /// So many zeros.
    pub fn zeros(count: usize) -> Self {
        let bytes = count.saturating_mul(size_of::<T>());
        Self(
            huge_pages(bytes)
                .map_or_else(|| Storage::Heap(vec![T::zeroed(); count]), |map| Storage::Mapped(map, bytes)),
        )
    }
}

fn huge_pages(bytes: usize) -> Option<MmapMut> {
    if !cfg!(target_os = "linux") || bytes < HUGE_PAGE / 2 {
        return None;
    }
    let map = MmapMut::map_anon(bytes.checked_next_multiple_of(HUGE_PAGE)?).ok()?;
    #[cfg(target_os = "linux")]
    map.advise(memmap2::Advice::HugePage).ok()?;
    Some(map)
}

impl<T> From<Vec<T>> for Buffer<T> {
    fn from(values: Vec<T>) -> Self {
        Self(Storage::Heap(values))
    }
}

impl<T: Pod> Clone for Buffer<T> {
    fn clone(&self) -> Self {
        self.to_vec().into()
    }
}

impl<T: Pod> Deref for Buffer<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match &self.0 {
            Storage::Heap(values) => values,
            Storage::Mapped(map, bytes) => bytemuck::cast_slice(&map[..*bytes]),
        }
    }
}

impl<T: Pod> DerefMut for Buffer<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut [T] {
        match &mut self.0 {
            Storage::Heap(values) => values,
            Storage::Mapped(map, bytes) => bytemuck::cast_slice_mut(&mut map[..*bytes]),
        }
    }
}
