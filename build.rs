use std::path::Path;

fn main() {
    lalrpop::Configuration::new()
        .use_cargo_dir_conventions()
        .emit_rerun_directives(true)
        .process()
        .expect("the grammar is LR(1)");
    let folder = std::env::var_os("OUT_DIR").expect("cargo sets it");
    std::fs::write(Path::new(&folder).join("look-alikes"), look_alikes()).expect("the folder is writable");
}

/// Each character that looks like some other text, then that text, then NUL.
///
/// The crate's own table holds thousands of pointers, which the loader would relocate at every start of the program.
fn look_alikes() -> String {
    let mut table = String::new();
    for letter in ('\u{1}'..=char::MAX).map(String::from) {
        let look: String = unicode_security::skeleton(&letter).collect();
        if look != letter && unicode_normalization::is_nfd(&letter) {
            table.extend([&letter, &look, "\0"]);
        }
    }
    table
}
