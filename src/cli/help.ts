export const HELP = `rmp-tui: a time-travel debugger for multiparty protocols

Usage
  rmp-tui                        pick one of the bundled examples
  rmp-tui FILE                   debug a program, a protocol, a script or a saved log
  rmp-tui --resume               reopen the last run
  rmp-tui check FILE...          parse, project and type-check
  rmp-tui project FILE           print the local types
      --role R
  rmp-tui run FILE               run forward, printing each step and the outcome
      --seed N  --max-steps N  --log OUT  --quiet
  rmp-tui replay FILE            run a script or a log without the screen
      --max-steps N  --quiet
  rmp-tui explore FILE           search all runs for a bad one
      --bound N  --max-states N  --log OUT  --laws
  rmp-tui trace PROTOCOL TRACE...  open recorded traffic ("-" is standard input)
      --check  --complete  --session ID
  rmp-tui export FILE            draw a run, or the roles' automata
      --format mermaid|svg|dot  --seed N  --max-steps N  --role R

Common flags
  --mode atomic|decoupled        step by whole exchanges (default), or rule by rule
  --queues single|local          one queue for a session (default), or one for each role
  --merge plain|full|automaton   the strongest merge that projection may use (default automaton)
  --protocol NAME                which global type of the file to use
  --json  --ascii  --help  --version

Files
  .mpst programs, .scr and .nuscr (Scribble), .global (mpstk), .rmp scripts, .rmplog logs

Exit codes
  0 all is well   1 the input is at fault   2 bad usage or an unreadable file   3 no verdict

Try: rmp-tui three-buyer.mpst
`;
