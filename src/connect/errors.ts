/** Where a session went wrong. */
export interface FaultDetails {
  readonly role: string;
  readonly peer: string | undefined;
  /** `file:line` of the call in the role's code. */
  readonly at: string | undefined;
}

class SessionError extends Error implements FaultDetails {
  readonly role: string;
  readonly peer: string | undefined;
  readonly at: string | undefined;

  constructor(message: string, { role, peer, at }: FaultDetails, options?: ErrorOptions) {
    super(at ? `${at}: ${message}` : message, options);
    this.role = role;
    this.peer = peer;
    this.at = at;
  }
}

/** The role, or a peer, did what the protocol does not allow. */
export class ProtocolViolation extends SessionError {
  override readonly name = "ProtocolViolation";
}

/** A peer disconnected, or the transport broke, before the protocol's end. */
export class ConnectionLost extends SessionError {
  override readonly name = "ConnectionLost";
}

/** The peers closed without contacting an optional role, as the protocol lets them. `run` takes it as the end. */
export class NotContacted extends SessionError {
  override readonly name = "NotContacted";
}

/** The trace could not be written, as on a full disk. The session closes, so that nothing happens unrecorded. */
export class TraceFailed extends SessionError {
  override readonly name = "TraceFailed";
}
