//! Each file of `tests/cases` is shell commands, one a paragraph. Its snapshot has their output.

use crate::{Folder, ROOT};

#[test]
fn commands_give_their_snapshots() {
    let mut paths: Vec<_> =
        std::fs::read_dir(format!("{ROOT}/tests/cases")).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "sh"));
    assert!(!paths.is_empty());
    for path in paths {
        let (folder, mut transcript) = (Folder::new(), String::new());
        for command in std::fs::read_to_string(&path).unwrap().trim_end().split("\n\n") {
            let run = folder.shell(command);
            transcript += &format!("$ {command}\n{}[exit {}]\n\n", run.out, run.code);
        }
        insta::with_settings!({ snapshot_path => "../cases", prepend_module_to_snapshot => false, omit_expression => true }, {
            insta::assert_snapshot!(path.file_stem().unwrap().to_str().unwrap(), transcript);
        });
    }
}
