//! What holds for a whole file: the records of its header, and the ids that they use.

pub(super) mod description;
pub(super) mod ids;
pub(super) mod inspect;
pub(super) mod lattice;
pub(super) mod ledger;
pub(super) mod schema;
pub(super) mod sizes;
