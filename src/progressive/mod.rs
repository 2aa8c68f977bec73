//! Codecs whose files hold coarse meshes before the exact one.
