/** Programs for situations that the generator seldom or never writes. */
export const CORNERS: Record<string, string> = {
  "one thread sends to itself": `
    global G = A -> B : <proc(A?<int>. A+{ok: end})>. A -> B : <int>. B -> A : ok
    process P = request k(x : G @ A). x!<\\y. x!<1>. y?(n). y <| ok. x |> ok>
    process Q = accept k(y : G @ B). y?(f). f(y)`,
  "a spawned thread first acts on a delegated endpoint": `
    global G = A -> B : <thunk>. A -> C : <int>
    process P = request k(x : G @ A). x!<{{ x!<1> | 0 }}>
    process Q = accept k(y : G @ B). y?(f). f(*)
    process R = accept k(z : G @ C). z?(n)`,
  "a conditional falls between a send and its receipt": `
    global G = A -> B : <thunk>. A -> B : <int>
    process P = request k(x : G @ A). x!<{{ x!<1> }}>
    process Q = accept k(y : G @ B). y?(f). (f(*) | y?(n) | assert true)`,
  "two threads race for two messages": `
    global G = A -> B : <int>. A -> B : <int>
    process P = request k(x : G @ A). (x!<1> | x!<2>)
    process Q = accept k(y : G @ B). (y?(m) | y?(n))`,
  "code that holds an endpoint runs twice": `
    global G = A -> B : <thunk>. A -> C : <int>
    process P = request k(x : G @ A). x!<{{ x!<1> }}>
    process Q = accept k(y : G @ B). y?(f). (f(*) | f(*))
    process R = accept k(z : G @ C). z?(n)`,
  "two roles send each other their endpoints": `
    global G = A -> B : <thunk>. B -> A : <thunk>. A -> B : <int>
    process P = request k(x : G @ A). x!<{{ x?(f). (f(*) | x!<1>) }}>
    process Q = accept k(y : G @ B). y?(f). y!<{{ f(*) | y?(n) }}>`,
  "a request is left over": `
    global G = A -> B : <int>
    process P = request k(x : G @ A). x!<1>
    process Q = request k(x : G @ A). x!<2>
    process R = accept k(y : G @ B). y?(n)`,
};
