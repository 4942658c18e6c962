// The package's types. docs/reference.md in the repository has the rules behind them.

/** A whole account, in the format of docs/seeds.md. */
export type Seed = Record<string, any>;
/** A path, or a `file:` URL. */
export type Path = string | { protocol: string; href: string };

export interface AccountOptions {
  masterToken?: string;
  /** The path of a YAML or JSON file, or the seed itself. */
  seed?: Path | Seed;
  /** Makes ids repeatable for a given master token. */
  idSeed?: number;
  rateLimit?: boolean;
  testUsersByDefault?: boolean;
  /** With false, each `triggerUrl` is on Tray's real domain and not on the mock. */
  localTriggers?: boolean;
}

export interface NewAccountOptions extends AccountOptions {
  /** Makes the tokens and codes of the server's seed act in this account, until it is deleted. */
  borrowSeededTokens?: boolean;
  /** Makes the server's master token act in this account on Tray's routes, and the seed's tokens too. */
  borrowMasterToken?: boolean;
}

/** The command line's options. */
export interface Options extends AccountOptions {
  host?: string;
  /** It defaults to a free one. */
  port?: number;
  /** It defaults to true. */
  quiet?: boolean;
  allowOrigin?: string | string[];
  stateFile?: Path;
  /** Merges the seed's file into the default account after each edit. */
  watch?: boolean;
  tlsDir?: Path;
  tlsName?: string | string[];
  intercept?: boolean;
  expiringAuthUrl?: string;
}

export interface Authentication {
  id: string;
  name: string;
  serviceId: string;
  serviceEnvironmentId: string;
  scopes: string[];
  hidden: boolean;
  customFields?: unknown;
}

export interface SolutionInstance {
  id: string;
  name: string;
  solutionId: string;
  enabled: boolean;
  created: string;
  /** `value` is not stringified. `rawValue` stands in for text that it could not give back exactly. */
  configValues: { externalId: string; value?: unknown; rawValue?: string }[];
  authValues: { externalId: string; authId: string }[];
  workflows: { id: string; sourceWorkflowId: string; triggerUrl?: string }[];
  /** The older solution that it still runs. */
  solutionVersion?: Record<string, any>;
}

export interface User {
  id: string;
  name: string;
  externalUserId: string;
  isTestUser: boolean;
  /** The live token that lasts longest. */
  accessToken: string | undefined;
  accessTokens: { token: string; expiresAt: string }[];
  authorizationCodes: { code: string; expiresAt: string }[];
  authentications: Authentication[];
  solutionInstances: SolutionInstance[];
}

type Needing<T, Keys extends keyof T> = Partial<T> & Pick<T, Keys>;

export interface NewUser {
  id?: string;
  name: string;
  externalUserId: string;
  isTestUser?: boolean;
  accessTokens?: { token: string; expiresAt?: string | Date }[];
  authorizationCodes?: { code: string; expiresAt?: string | Date }[];
  authentications?: Needing<Authentication, "name" | "serviceId">[];
  solutionInstances?: (Needing<Omit<SolutionInstance, "workflows">, "name" | "solutionId"> & {
    workflows?: Needing<SolutionInstance["workflows"][number], "sourceWorkflowId">[];
  })[];
}

export interface Clock {
  now: string;
  frozen: boolean;
}

export type Duration = { [unit in "days" | "hours" | "minutes" | "seconds" | "milliseconds"]?: number };

/** It takes at most one of `status`, `error` and `disconnect`. */
export interface Fault {
  /** A root field, a REST route such as "GET /core/v1/authentications/{id}", or "trigger". Without it, every GraphQL and REST request matches. */
  field?: string;
  /** With `field`: matches only a request with an input that holds these keys and values. */
  where?: Record<string, unknown>;
  /** Matches only requests with this user's token, or to this user's trigger URLs. */
  userId?: string;
  /** It defaults to 1, and null means until cleared. */
  times?: number | null;
  /** How many matching requests pass first. */
  skip?: number;
  /** With "after", the request takes effect first. */
  when?: "before" | "after";
  delayMs?: number;
  status?: number;
  /** With `status`, such as `{ "Retry-After": "2" }`. */
  headers?: Record<string, string>;
  /** With `status`, in place of Tray's body. A string is sent as it is, and any other value as JSON. */
  body?: unknown;
  /** One of Tray's codes, "rate_limit" or "internal". */
  error?: string;
  disconnect?: boolean;
}

export interface RecordedRequest {
  time: string;
  fields: string[];
  /** For each of `fields`: its `input`, or else all its arguments, with variables filled in. For REST, the path's parameters and the body. */
  inputs: Record<string, any>[];
  operationName: string | null;
  document: string | null;
  variables: Record<string, any> | null;
  /** Only for a REST request. */
  rest?: { method: string; path: string; body: Record<string, any> | null };
  caller: "master" | "user";
  userId: string | null;
  /** The name and external id of that user, or else of the one whom its input names. */
  userName?: string;
  status: number | null;
  /** True while a fault delays the reply. */
  waiting?: true;
  errorCodes: string[];
  hint: string | null;
  fault: Fault | null;
}

/** A refused request that reached no account's journal, as for a wrong token or path. */
export interface UnmatchedRequest {
  time: string;
  method: string;
  path: string;
  status: number;
  hint: string;
}

/** A request to a trigger URL. */
export interface Delivery {
  time: string;
  solutionInstanceId: string;
  sourceWorkflowId: string;
  method: string;
  path: string;
  query: Record<string, string | string[]>;
  headers: Record<string, string>;
  /** JSON or a form as its value, other text as a string, and otherwise null. */
  body: any;
  /** The body's bytes, where they are not text. */
  bodyBase64?: string;
  /** 0 if a fault dropped the connection. */
  status: number;
  /** Why the mock refused it, if it did. */
  hint?: string;
  fault?: Fault;
}

/** Its own users, clock, faults and journal. Give your app its `graphqlUrl` and `masterToken`. */
export interface Account {
  readonly url: string;
  readonly graphqlUrl: string;
  readonly masterToken: string;
  /** Adds a user with all that they own, and a token if they list none. It meets no fault or journal. */
  addUser(user: NewUser): Promise<User & { accessToken: string }>;
  /** In creation order. `search` is part of a name or of either id. */
  users(filter?: { search?: string }): Promise<User[]>;
  clock(): Promise<Clock>;
  advanceClock(by: Duration): Promise<Clock>;
  setClock(now: Date | string): Promise<Clock>;
  freezeClock(): Promise<Clock>;
  unfreezeClock(): Promise<Clock>;
  /** Spends a code as the wizard would, and gives its user's id. */
  redeemCode(code: string): Promise<string>;
  /** Opens the wizard at the URL that your app built, and finishes it as an end user would. Both objects go by a slot's external id. */
  finishWizard(url: string | { href: string }, choices?: { config?: Record<string, unknown>; auth?: Record<string, string | { name: string } | null> }): Promise<SolutionInstance>;
  /** The same for the auth dialog. Without a name, a new authentication is named after its service. */
  finishAuthDialog(url: string | { href: string }, choices?: { name?: string }): Promise<{ authId: string }>;
  addFault(fault: Fault): Promise<Fault>;
  faults(): Promise<Fault[]>;
  clearFaults(): Promise<void>;
  /** Oldest first. Like `unmatched` and `deliveries`, it throws "incomplete" if entries that it would give were dropped. */
  requests(filter?: { field?: string; last?: number }): Promise<RecordedRequest[]>;
  /** Gives the requests once there are `count` of them, by default 1. After `timeoutMs`, by default 5,000, it throws with the report. */
  waitForRequests(wanted?: { field?: string; count?: number; timeoutMs?: number }): Promise<RecordedRequest[]>;
  clearRequests(): Promise<void>;
  /** The whole server's, oldest first. */
  unmatched(filter?: { last?: number }): Promise<UnmatchedRequest[]>;
  clearUnmatched(): Promise<void>;
  /** What the trigger URLs accepted, oldest first. With `refused`, also what they refused. */
  deliveries(filter?: { last?: number; refused?: boolean }): Promise<Delivery[]>;
  clearDeliveries(): Promise<void>;
  /** Gives the receiver's status. `url` defaults to the server's `expiringAuthUrl`. */
  sendExpiringAuth(authId: string, options?: { url?: string }): Promise<number>;
  state(): Promise<Seed>;
  /** Takes a seed, or the text of one. */
  setState(state: Seed | string): Promise<void>;
  publishSolution(id: string, solution: Record<string, any> | string): Promise<Record<string, any>>;
  reset(): Promise<void>;
  delete(): Promise<void>;
}

export interface TestAccount extends Account {
  /** For a failed test: its requests, and the unmatched ones since it began, with their hints. */
  report(): Promise<string>;
  /** Signs that the test proved nothing: a fault that never fired, or requests that went to the default account instead. */
  notices(): Promise<string[]>;
}

/** A running server, and its default account. */
export interface TrayMock extends Account {
  readonly httpsUrl: string | undefined;
  readonly caFile: string | undefined;
  /** A new account on the same URL. What is left out follows the server's options. */
  account(settings?: NewAccountOptions): Promise<Account>;
  /** A new account that borrows the seed's tokens and codes. Delete it after the test, so that the next can. It ends with this process at the latest. */
  testAccount(settings?: NewAccountOptions): Promise<TestAccount>;
  /** It does nothing after `connect`. */
  stop(): Promise<void>;
}

export const TrayMock: {
  /** Starts a server, which ends with this process at the latest. */
  start(options?: Options): Promise<TrayMock>;
  /** Uses a server that is running. The defaults are TRAY_MOCK_URL and TRAY_MOCK_MASTER_TOKEN. */
  connect(server?: { url?: string; masterToken?: string }): Promise<TrayMock>;
};

/** What `setUpTray` takes. */
export interface SetUpOptions {
  /** What the run's account starts from: a seed, or its path. */
  seed?: Path | Seed;
  /** With false, a notice is only printed, and does not fail its test. */
  strict?: boolean;
  /** Takes over the server in TRAY_MOCK_URL for this run. */
  fixedToken?: boolean;
}

/** What "tray-mock/vitest" and "tray-mock/playwright" add to a test. */
export interface Fixtures {
  /** The run's account, inside the test's savepoint. A concurrent test gets an account of its own. */
  tray: TestAccount;
  /** The server. Each worker starts one. */
  trayMock: TrayMock;
  /** A seed, or its path. */
  traySeed: Path | Seed | undefined;
  /** Takes over the server in TRAY_MOCK_URL for this run. */
  trayFixedToken: boolean;
  /** With false, a notice is only printed, and does not fail its test. */
  trayStrict: boolean;
  /** Settings that hold inside the test's savepoint, such as `{ rateLimit: true }`. */
  trayAccount: NewAccountOptions | undefined;
}

/** The server refused a control call, or has only part of a list. */
export class TrayMockError extends Error {
  readonly status: number;
  /** A stable name for the cause, such as "code_expired". */
  readonly code: string;
}

export {};
