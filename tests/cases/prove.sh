taulaw prove 'a.(b + tau.c) + a.c' 'a.(b + tau.c)'

taulaw prove 'a + b + 0' 'b + a + a'

taulaw prove 'a.tau.b | c | d' 'a.(b | c | d) + c.(a.b | d) + d.(a.b | c)'

taulaw prove 'a.(tau.(b + c) + b)' 'a.(b + c)' -r rooted-branching

taulaw prove 'tau.a | tau.b' 'b | a' -r weak

taulaw prove 'a.b + a.c' 'a.(b + c)' -r simulation

taulaw prove '(a.b | c.tau.d)[e/a] + f.(g | h | tau.i)' 'e.b | c.d + f.((g | h) ||_ i + i.(g | h) + tau.(g | h | i))'

taulaw prove 'a.b.c | d.e.f | g.h.i | j.k' '(a.b.c | d.e.f | g.h.i | j.k) \ {z}'

taulaw prove 'x.(a.b + c)' 'x.(a.d + c)'

taulaw prove 'tau.a' a --format json

taulaw check 'tau.a' a --no-fresh-actions

taulaw check tau 0 --no-fresh-actions

taulaw check 'a.b' 'a.b + a.c.d' -r trace --both-ways

taulaw prove '?x | ?x' '?x ||_ ?x'

taulaw prove '(?x + ?y) ||_ 0' '?y | 0 + ?x'

taulaw prove '(?x \ {a} | ?y) \ {a}' '?x \ {a} | ?y \ {a}'

taulaw compare --certify <<END
X + ?a.0 = Y + ?a.0 where X = b.X, Y = b.b.Y
X = Y where X = ?a.b.X, Y = ?a.tau.b.Y
X = Y where X = ?a.X, Y = ?a.?a.Y
END

taulaw check 'initially(a) + ?x' 'a + ?x' -d examples/languages/priority.ccs

taulaw check 'X where X = tau.(X | b) + c' 0 -r weak

taulaw sat 'X where X = tau.(X | b) + c' '<<c>>tt and [d]ff'

taulaw sat 'X where X = tau.(X | b) + c' '[[d]]ff' --max-states 100

taulaw prove 'X where X = a.X' 'X where X = a.a.X'

taulaw prove 'C where C = up.(C | down)' "up.(down | C) where C = up.(C | down)" --max-states 200 --format json

echo 'C = up.(C | down);' > counter.ccs; taulaw prove C 'up.(down | C)' -d counter.ccs --max-states 200

taulaw check C 'up.(down + up)' -d counter.ccs

taulaw prove PollA Spec -d examples/polling.ccs --certificate polling.cert && cat polling.cert

taulaw verify polling.cert --format json

taulaw verify polling.cert -r strong

sed 's/relation obs-congruence/relation rooted-eta/' polling.cert | taulaw verify -

sed 's/ fair / chain /' polling.cert | taulaw verify - --format json

taulaw prove "é_1.tau.'x#^" "é_1.'x#^" --format latex

taulaw spectrum 'a + tau.a' 'tau.a'
