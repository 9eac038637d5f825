//! `points.bin`: each draw's parameters and latent values, as little-endian doubles.

use std::borrow::Cow;

use shoal_sampler::Draws;

/// So many sampled values in a row are never all exactly zero by chance. A lost sector of a disk holds 64.
const SUSPECT_ZEROS: usize = 8;

/// The bytes of `points.bin`.
pub fn points_file(points: &Draws) -> Cow<'_, [u8]> {
    if cfg!(target_endian = "little") {
        bytemuck::cast_slice(points.values()).into()
    } else {
        points.values().iter().flat_map(|value| value.to_le_bytes()).collect()
    }
}

/// `None` unless the bytes are as many as the shape says: chains, draws in each, and values in a draw.
pub(super) fn parse(bytes: &[u8], [chains, per_chain, width]: [usize; 3]) -> Option<Draws> {
    let (doubles, rest) = bytes.as_chunks();
    if !rest.is_empty() {
        return None;
    }
    let values = doubles.iter().map(|double| f64::from_le_bytes(*double)).collect();
    Draws::from_rows(chains, per_chain, width, values)
}

/// Whether a stretch of the draws has been wiped, as a crash or a failed copy wipes it. This is for files without a
/// checksum.
pub(super) fn has_wiped_stretch(points: &Draws) -> bool {
    // A parameter that is fixed at zero says nothing either way.
    let draws = || (0..points.count()).map(|draw| points.row(draw));
    let telling: Vec<usize> = (0..points.width()).filter(|&column| draws().any(|row| row[column] != 0.0)).collect();
    if telling.is_empty() {
        return true;
    }

    let mut zeros_in_a_row = 0;
    for row in draws() {
        for &column in &telling {
            zeros_in_a_row = if row[column] == 0.0 { zeros_in_a_row + 1 } else { 0 };
            if zeros_in_a_row >= SUSPECT_ZEROS.min(telling.len()) {
                return true;
            }
        }
    }
    false
}
