class Tally {
  requests = 0;
  rate_limited = 0;
  by_route: Record<string, number> = {};
}

/** Counts requests in all and for each scope: a Stripe account or a Xero tenant. */
export class Stats {
  private total = new Tally();
  private readonly scopes = new Map<string, Tally>();

  /** `route` reads like `PUT /Invoices`. */
  countRequest(route: string, scope?: string): void {
    for (const tally of this.tallies(scope)) {
      tally.requests++;
      tally.by_route[route] = (tally.by_route[route] ?? 0) + 1;
    }
  }

  countRateLimited(scope?: string): void {
    for (const tally of this.tallies(scope)) tally.rate_limited++;
  }

  report(scope?: string): Tally & { by_scope?: Record<string, Tally> } {
    if (scope) return this.scopes.get(scope) ?? new Tally();
    return { ...this.total, by_scope: Object.fromEntries(this.scopes) };
  }

  reset(): void {
    this.total = new Tally();
    this.scopes.clear();
  }

  private tallies(scope?: string): Tally[] {
    if (!scope) return [this.total];
    const tally = this.scopes.get(scope) ?? new Tally();
    this.scopes.set(scope, tally);
    return [this.total, tally];
  }
}
