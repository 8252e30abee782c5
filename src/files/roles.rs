//! The roles of a table's columns, once its header is understood.

/// Which columns of a long table hold what. All others are ignored.
pub(super) struct LongColumns {
    pub job: usize,
    /// Without one, the machine is named by the file.
    pub machine: Option<usize>,
    pub time: usize,
}

/// Which columns of a wide table hold what.
pub(super) struct WideColumns {
    /// The column that names the rows, unless they are just numbered.
    pub names: Option<usize>,
    pub times: Vec<usize>,
    /// Whether the header names the columns of times, or they are just numbered.
    pub is_titled: bool,
}
