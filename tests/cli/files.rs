//! Files as people save them, files from earlier releases, and output that cannot be written.

use crate::{Folder, ROOT};

fn as_saved(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let wide = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{text}");
    vec![
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", wide(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16BE", wide(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", wide(text, u16::to_le_bytes)),
        ("Windows-1252", text.chars().map(|letter| if letter == '\'' { 0x92 } else { letter as u8 }).collect()),
        ("CR LF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
        ("curly apostrophes", text.replace('\'', "’").into()),
        ("decomposed", text.replace('é', "e\u{301}").into()),
        ("no last semicolon", text.trim_end_matches([';', '\n']).into()),
    ]
}

#[test]
fn every_kind_of_file_reads_alike_however_it_was_saved() {
    let folder = Folder::new();
    folder.run(&["prove", "café.tau.'b", "café.'b", "--certificate", "made.cert"]);
    let project = "{\"ccs\": \"P = café.'b.0;\",\n \"properties\": [{\"className\": \"Bisimulation\", \"options\": {\"type\": \"weak\", \"firstProcess\": \"P\", \"secondProcess\": \"P\"}}]}\n";
    let kinds: [(&str, &[&str], &str); 8] = [
        ("f.ccs", &["prove", "P", "café.'b", "-d", "f.ccs"], "* é\nQ = 'b.0;\nP = café.tau.Q;\n"),
        ("f.txt", &["normalise", "f.txt"], "café | 'b\n\na.tau.b\n"),
        ("f.txt", &["compare", "--format", "json", "f.txt"], "café.tau.'b = café.'b\na = b\n"),
        ("f.proof", &["run", "--format", "json", "f.proof"], "goal café.tau.'b = café.'b\n rewrite T1\nqed\n"),
        ("f.cert", &["verify", "f.cert"], &folder.read("made.cert")),
        ("f.cwb", &["run", "f.cwb"], "agent P = café.'b.0;\nsort P;\neq(P, tau.P);\n"),
        ("f.caal", &["run", "f.caal"], project),
        ("f.aut", &["check", "@f.aut", "café.'b"], "des (0, 2, 3)\n(0, \"café\", 1)\n(1, \"'b\", 2)\n"),
    ];
    for (name, arguments, text) in kinds {
        let clean = folder.write(name, text).run(arguments);
        assert_eq!(clean.code, 0, "{clean:?}");
        for (form, bytes) in as_saved(text) {
            assert_eq!(folder.write(name, &bytes).run(arguments), clean, "{name}, {form}");
            if !name.ends_with("cwb") && arguments.last() == Some(&name) {
                assert_eq!(
                    folder.pipe(&[&arguments[..arguments.len() - 1], &["-"]].concat(), bytes),
                    clean,
                    "{name} piped, {form}"
                );
            }
        }
    }
}

#[test]
fn ambiguous_bytes_are_refused_with_their_cause() {
    let folder = Folder::new();
    let utf32: Vec<u8> = "\u{feff}a".chars().flat_map(|letter| (letter as u32).to_le_bytes()).collect();
    for (bytes, cause) in
        [(&b"caf\xc3\xa9.caf\xe9"[..], "mixes UTF-8"), (&utf32, "UTF-32"), (b"\x00\x00\x01\x02binary", "binary")]
    {
        let run = folder.pipe(&["normalise"], bytes);
        assert!(run.code == 2 && run.err.contains(cause), "{run:?}");
    }
    assert_eq!(folder.pipe(&["normalise"], &b"a * caf\xc3\xa9 caf\xe9"[..]).out, "a.0\n");
}

/// `tests/stored` holds what users could store with each release. Nothing in it may change.
#[test]
fn stored_files_still_open() {
    let (folder, mut count) = (Folder::new(), 0);
    for path in std::fs::read_dir(format!("{ROOT}/tests/stored")).unwrap().map(|entry| entry.unwrap().path()) {
        let command = if path.extension().unwrap() == "cert" { "verify" } else { "run" };
        let run = folder.run(&[command, path.to_str().unwrap()]);
        assert_eq!(run.code, 0, "{}: {}", path.display(), run.err);
        count += 1;
    }
    assert!(count >= 5);
}

/// The rules of a certificate are printed in the syntax of rules, and must mean the same there.
#[test]
fn a_certificate_cannot_hold_a_rule_that_would_print_as_another() {
    let certificate = |rule: &str| {
        let terms = "term 0 sum\nterm 1 variable ?x\nterm 2 variable ?y\nterm 3 apply 0 0";
        format!(
            "taulaw certificate 1\nrelation strong\noperator 0 rules f 1\n{terms}\nrule 0 b 0 argument 1 {rule}\nstep 0 3 = 3 chain\nend\n"
        )
    };
    for (rule, code) in [
        ("test 0 '?m 2 unless ?m 1 tau", 0),
        ("test 0 '?m 2", 1),
        ("test 0 ?m 2 not 0 c if ?m 1 a", 1),
        ("not 0 ?k if ?k 1 a not 0 ?k if ?k 1 b", 1),
        ("test 0 a 1", 1),
    ] {
        assert_eq!(Folder::new().pipe(&["verify", "-"], certificate(rule)).code, code, "{rule}");
    }
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let run = Folder::new().shell("yes a.tau.b | { taulaw normalise; echo $? >&2; } | head -n 1");
    assert_eq!(run.out, "a.b.0\n0\n");
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error_and_spoils_no_file() {
    let folder = Folder::new();
    assert_eq!(folder.shell("taulaw normalise -e a > /dev/full").code, 2);
    // A limit on the size of files fails a write as a full disk does.
    folder.write("old.cert", "kept");
    let run = folder.shell(
        "trap '' XFSZ; ulimit -f 1; taulaw prove Protocol Spec -d examples/alternating-bit.ccs --certificate old.cert",
    );
    assert!(run.code == 2 && run.out.contains("cannot write old.cert"), "{run:?}");
    assert_eq!(folder.read("old.cert"), "kept");
    assert_eq!(folder.shell("ls -A").out, "examples\nold.cert\n");
}

#[test]
fn names_stay_text_in_pictures() {
    let folder = Folder::new();
    folder.write("g.aut", "des (0,1,2)\n(0,\"<b>&\\N\",1)\n");
    let (dot, svg) =
        (folder.run(&["lts", "@g.aut", "--format", "dot"]).out, folder.run(&["lts", "@g.aut", "--format", "svg"]).out);
    assert!(dot.contains(r#"" <b>&amp;\\N ""#), "{dot}");
    assert!(svg.contains("&lt;b&gt;&amp;\\N") && !svg.contains("<b>"), "{svg}");
}
