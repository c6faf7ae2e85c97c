taulaw prove 'a.(b + c' a

taulaw prove 'a.b + ' a --format json

taulaw check 'P.a' a

taulaw check 'a b' a

taulaw check 'a \ {tau}' a

taulaw check 'a[b/a, c/a]' a

taulaw check a a -r weak-bisim

printf 'Spec = a.0\nImpl = a.0;\n' > m.ccs; taulaw prove Impl a -d m.ccs

printf 'Spec = a.0;\nOld = Gone + a;\nLoop = Loop;\n' > m.ccs; taulaw check Spec a -d m.ccs

taulaw check Spce a -d m.ccs

taulaw prove 'A where A = B + a, B = A | b' 0

printf 'A = a;\nA = b;\n' > m.ccs; taulaw check A a -d m.ccs

echo 'proc P = a.t.nil' > m.ccs; taulaw check P a -d m.ccs

echo 'P := a!.P' > m.ccs; taulaw check P a -d m.ccs

taulaw check '5.a' a

taulaw check 'in(x).0' a

printf 'a = a\n\n* note\na.( = b\na = b;\n' | taulaw compare

printf 'b | a.tau\n)\nX where X = a.a.X + tau.X\n?x | 0 | ?y\n' | taulaw normalise

printf 'operator f/1;\nrule ?x -[a]-> ?y, ?y -[b]-> ?z => f(?x) -[c]-> ?z;\n' > m.ccs; taulaw axiomatise m.ccs

printf 'operator f/2;\nrule => f(?x, ?x) -[c]-> 0;\noperator g/1;\nrule => g(?x) -[?m]-> ?x;\noperator h/1;\nrule => h() -[a]-> 0;\n' > m.ccs; taulaw axiomatise m.ccs

printf 'des (0, 2, 2)\n(0, a, 1)\n' > m.aut; taulaw check @m.aut a

taulaw prove @m.aut a

taulaw sat a '<a>tt and'
