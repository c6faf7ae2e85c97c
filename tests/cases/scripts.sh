taulaw run examples/absorption.proof --format json

taulaw run examples/law-b.proof --format latex

taulaw run examples/buffer.proof

taulaw <<END
goal a.tau.b = a.b
  = a.b by T2
  = a.c
  rewrite T3
  rewrite T9
qed
prove in = in + in
END

taulaw --format json <<END
lemma wrong: a = b
  auto
qed
goal a = a + a
  rewrite wrong
qed
goal a = b
abort
sat a: <a>tt
goal a.tau = a
END

taulaw <<END
relation weak
lemma drop: tau.?x = ?x
  rewrite T1
qed
goal c.(tau.a | d) + b = c.(a | d) + b
  rewrite drop
qed
goal tau.a + b = a + b
  rewrite drop
  = a + b by drop
abort
relation obs-congruence
goal c.tau.a = c.a
  rewrite drop
abort
END

taulaw <<END
relation simulation
lemma more: a = a + b
qed
goal c.a = c.(a + b) + d
  = c.(a + b) by more
qed
END

taulaw <<END
goal x.(c.tau.d + a.tau.b) + y.tau.0 = x.(c.d + a.b) + y.0
  hint
  rewrite T1 at 2
  rewrite <- T2 with ?x = 0
  rewrite T1
  undo
  show
  auto
qed
lemma T2: a = a
END

taulaw <<END
C = up.(C | down)
D = up.(D | down)
X = tau.X + a
Y = tau.tau.Y + a
goal C | 0 = up.(C | down)
  rewrite P3
  unfold
qed
goal X = Y
  unfold Y
  rewrite T1
  unique
abort
goal C = D
  unique
abort
END

taulaw <<END
P = a.tau.b
lemma p: P = a.b
  auto
qed
P = a.c
goal P = a.b
  = a.b by p
abort
save work.proof
hnf a.b | 'a
transitions a.b | 'a
simplify a.(b.c + c.tau.b) + c.a.b
game strong defend a.(b + c) = a.b + a.c
1
END
cat work.proof; taulaw run work.proof --format json

taulaw <<END
load examples/languages/acp.ccs
goal left(send.?x + tau.?y, ?z) = send.merge(?x, ?z) + left(tau.?y, ?z)
  rewrite left-1
  = send.merge(?x, ?z) + left(tau.?y, ?z) by left
qed
goal encapsulate(send.tau.a) = encapsulate(send.a)
  rewrite T1
qed
load examples/languages/priority.ccs
goal priority(a.tau.b) = priority(a.b)
  rewrite T1
abort
END
