using System.Net;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using MarketOps.Market.Platform;
using MarketOps.Market.Tests.Published;
using MarketOps.Tests;

namespace MarketOps.Market.Tests;

/// <summary>Who may use each HTTP route. The tables are written by hand, so that a route cannot be opened to a role unnoticed.</summary>
public sealed class AccessTests(TestDatabase database)
{
    private static readonly Role[] Everyone = [Role.Participant, Role.Operator, Role.Auditor, Role.Settlement];

    private static readonly Dictionary<string, Role[]> Commands = Table(
        ([Role.Operator], """
            adopt-rulebook allow-demand-above-limit approve-reserve-terms approve-sced-case assign-load-share begin-emergency-action
            call-reserve-event cancel-commitment close-reserve-check commit-resource correct-prices decide-offer-verification
            decide-parameter-exception declare-alert define-reserve-zone end-emergency-action end-reserve-event extend-gate issue-credential
            issue-directive lift-directive limit-bid-counts load-network open-market order-rac-run post-eligible-locations post-eligible-paths
            qualify-for-regulation reassign-regulation register-load-response register-participant register-pseudo-tie register-resource
            report-regulation-signals request-reserve-check require-regulation-retest decide-outage-ticket review-schedule-decline revoke-credential
            set-parameter-limits set-regulation-requirement set-reserve-requirement submit-load-forecast suspend-regulation
            report-area-telemetry report-disturbance set-area-control
            """),
        ([Role.Participant], """
            acknowledge-instructions confirm-bilateral conclude-schedule-decline elect-price-based elect-startup-fees elect-storage-model end-bilateral
            end-parameter-exception reject-bilateral report-ancillary-bilateral report-bilateral report-load-reduction report-reserve-check
            request-offer-verification request-parameter-exception request-schedule-decline set-performance-group submit-bus-distribution
            submit-demand-bid submit-distribution-forecast submit-heat-inputs submit-load-response-bid submit-meter-readings submit-offer
            submit-outage-ticket submit-pseudo-tie-bid submit-real-time-values submit-regulation-offer submit-reserve-load-data submit-reserve-offer
            submit-scheduling-reserve-offer submit-up-to-congestion-bid submit-virtual-bid switch-to-cost update-offer update-regulation-offer
            update-reserve-offer withdraw-bilateral
            """),
        ([Role.Participant, Role.Operator], """
            end-outage-ticket report-regulation-responses report-regulation-test report-telemetry submit-temperature-forecast submit-transmission-ticket
            """),
        ([Role.Operator], """
            activate-shared-reserve discard-area-telemetry end-payback release-shared-reserve end-time-correction order-time-correction register-dynamic-transfer schedule-payback
            select-frequency-event
            """),
        ([Role.Participant, Role.Operator], "report-resource-output set-governor"),
        ([Role.Participant], "open-dispute"),
        ([Role.Participant], "submit-external-transaction"),
        ([Role.Operator, Role.Settlement], "correct-tag-flow"),
        ([Role.Operator], """
            approve-black-start-revenue cancel-load-relief-warning decide-black-start-substitution designate-black-start-unit extend-black-start-repair
            issue-load-relief-warning
            """),
        ([Role.Participant], "register-black-start-unit request-black-start-substitution schedule-black-start-test"),
        ([Role.Participant, Role.Operator], "report-black-start-test terminate-black-start-service"),
        ([Role.Operator, Role.Settlement], "record-arr-deficiencies record-demand-charges record-ftr-holdings"),
        ([Role.Settlement], "answer-dispute resettle-day"),
        ([Role.Operator], "check-out-tag curtail-interchange limit-tag recall-exports record-transmission-reservation register-neighbour reload-interchange set-ramp-limit"),
        ([Role.Participant], "acknowledge-tag adjust-tag cancel-tag reserve-ramp submit-tag withdraw-ramp-reservation"),
        ([Role.Participant, Role.Operator, Role.Settlement], "batch"));

    private static readonly Dictionary<string, Role[]> Queries = Table(
        ([Role.Operator, Role.Auditor, Role.Settlement], "audit-chain energy-pivotal-tests fallbacks journal late-steps look-ahead runs sced-cases state-estimate"),
        (Everyone, "checkpoints inclusion-proofs"),
        ([Role.Operator, Role.Auditor], "capped-hours-screen interventions must-offer-screen off-dispatch-screen pivotal-screen withholding-screen"),
        ([Role.Operator, Role.Auditor, Role.Settlement], "inadvertent-accounts inadvertent-hours paybacks shared-reserves"),
        (Everyone, "dynamic-transfers frequency-events frequency-responses frequency-reviews time-corrections time-error"),
        (Everyone, "why-price"),
        ([Role.Operator, Role.Auditor, Role.Settlement], "ace area-control control-alerts disturbances reserve-restorations tie-flows"),
        (Everyone, "black-start-tests black-start-units constraint-log load-relief-warnings"),
        ([Role.Operator, Role.Auditor, Role.Settlement], "black-start-zones"),
        (Everyone, "control-minutes control-performance regulation-signals"),
        (Everyone, "expected-congestion external-transactions loadings peak-load-forecasts reserved-transmission tag-corrections total-load-forecasts"),
        (Everyone, """
            alerts demand-bid-totals bidding-terms bus-distributions constraints directives eligible-locations eligible-paths emergency-actions
            generation-warnings hourly-reserve-prices load-forecasts pnodes price-corrections prices regulation-deficiencies regulation-mileage
            regulation-prices regulation-requirements regulation-results reserve-checks reserve-events reserve-postings reserve-prices
            reserve-requirements reserve-zones rulebook-presets rulebooks scheduling-reserve settlements system-totals timeline transmission-outages
            windows
            """),
        (Everyone, "arr-deficiencies congestion-excess demand-charges disputes ftr-holdings invoice-lines invoices"),
        (Everyone, "curtailments neighbours ramp-reservations ramp-room tags transmission-reservations"),
        ([Role.Operator, Role.Auditor, Role.Settlement], "checkout"),
        (Everyone, """
            amounts ancillary-bilaterals awards bilaterals commitment-cancellations commitments demand-bid-limits demand-bids deviations distribution-forecasts explanations
            instructions ledger load-response-bids load-response-resources meter-flags must-offer-breaches obligation-transfers capped-offers offer-hours
            offer-screens offers generator-outages parameter-exceptions performance-groups positions pseudo-tie-bids pseudo-ties regulation-assignments
            regulation-costs regulation-offers regulation-orders regulation-pivotal-tests regulation-qualifications regulation-ranks regulation-scores
            regulation-tests reserve-assignments reserve-check-reports reserve-must-offer-breaches reserve-offers reserve-responses reserve-terms
            resource-reserves resource-terms resources schedule-declines scheduling-reserve-offers statement-changes statements up-to-congestion-bids
            virtual-bids
            """),
        ([Role.Operator, Role.Auditor, Role.Settlement], "sagas"),
        (Everyone, "audit-trail dispatch-by-fuel hourly-regulation-prices market-status participants"));

    private static readonly Catalog Catalog = new();

    [Fact]
    public void TheTablesHoldEveryRoute()
    {
        string[] unmatched =
        [
            .. Differences(Catalog.Commands.Keys, Commands.Keys).Select(name => $"command {name}"),
            .. Differences(Catalog.Queries.Values.Select(kind => kind.Name), Queries.Keys).Select(name => $"query {name}"),
        ];

        Assert.True(unmatched.Length == 0, $"Say in the tables of {nameof(AccessTests)} who may use these, or take out those that are gone: {string.Join(", ", unmatched)}.");

        static IEnumerable<string> Differences(IEnumerable<string> one, IEnumerable<string> other) => one.Except(other).Concat(other.Except(one));
    }

    [Fact]
    public async Task EveryRouteRefusesABadKeyAWrongRoleAndAnothersData()
    {
        await using var market = await TestMarket.OpenAsync(database, configure: options => options with { Urls = ["http://127.0.0.1:0"] });
        using var http = new HttpClient { BaseAddress = new(market.Host.Addresses[0]) };
        foreach (var role in Everyone)
            await market.IssueKeyAsync(role.ToString(), role, "gen");
        await market.IssueKeyAsync("revoked", Role.Operator, "gen");
        Assert.Equal(HttpStatusCode.OK, (await CallAsync(http, "revoked.secret", "/api/pnodes")).Status);
        await market.OrderAsync(new RevokeCredential { CredentialId = "revoked" });
        List<string> wrong = [];

        // Rules may forbid too, as when a resource is another's, but only a role's refusal lists the roles.
        foreach (var (name, roles) in Commands)
        {
            var body = ContractFiles.Read($"contracts/examples/{name}.json") ?? "{}";
            await CheckAsync($"/api/commands/{name}", body, roles);
            if (name == "batch")
                continue;
            var entry = JsonNode.Parse(body)!;
            entry["command"] = name;
            foreach (var role in Commands["batch"])
            {
                var answer = await CallAsync(http, $"{role}.secret", "/api/commands/batch", $$"""{"commands": [{{entry}}]}""");
                Expect(answer.RefusesRole("commands[0]") != roles.Contains(role), $"{name} in a batch of {role}", answer);
            }
        }

        foreach (var kind in Catalog.Queries.Values.Where(kind => Queries.ContainsKey(kind.Name)))
        {
            var required = new Samples([]).Of(kind.Type).AsObject().Select(parameter => $"{parameter.Key}={Uri.EscapeDataString(parameter.Value!.ToString())}&");
            var path = $"/api/{kind.Name}?{string.Concat(required)}";

            // These are of one account, which staff must name.
            var whose = kind.Name switch { "explanations" or "statement-changes" => "account=gen", "deviations" => "participant=gen", _ => "" };
            await CheckAsync(path + whose, body: null, Queries[kind.Name]);
            if (!Queries[kind.Name].Contains(Role.Participant))
                continue;
            foreach (var field in JsonSchemas.FieldsOf(kind.Type).Select(field => field.Name).Intersect(["participant", "account", "owner"]))
            {
                var own = await CallAsync(http, "Participant.secret", $"{path}{field}=gen");
                var others = await CallAsync(http, "Participant.secret", $"{path}{field}=lse");
                Expect(own.Status == HttpStatusCode.OK, $"{kind.Name} of its own", own);
                Expect(others is { Status: HttpStatusCode.Forbidden, Faults: [{ Code: FaultCodes.Forbidden } fault] } && fault.Field == field, $"{kind.Name} of another", others);
            }
        }

        Assert.True(wrong.Count == 0, string.Join('\n', wrong));

        async Task CheckAsync(string path, string? body, Role[] roles)
        {
            foreach (var key in new[] { null, "revoked.secret", "Operator.guess" })
            {
                var answer = await CallAsync(http, key, path, body);
                Expect(answer is { Status: HttpStatusCode.Unauthorized, Faults: [{ Code: FaultCodes.Unauthenticated }] }, $"{path} with the key '{key}'", answer);
            }

            foreach (var role in Everyone)
            {
                var answer = await CallAsync(http, $"{role}.secret", path, body);
                var isRight = !roles.Contains(role) ? answer.Status == HttpStatusCode.Forbidden && answer.RefusesRole("")
                    : body is null ? answer.Status == HttpStatusCode.OK
                    : !answer.RefusesRole("") && answer.Status != HttpStatusCode.Unauthorized;
                Expect(isRight, $"{path} as {role}", answer);
            }
        }

        void Expect(bool holds, string what, Answer answer)
        {
            if (!holds)
                wrong.Add($"{what}: {answer.Status} {string.Join(", ", answer.Faults)}");
        }
    }

    [Fact]
    public async Task TheDryRunHeaderIsTrueOrFalseAndNothingElse()
    {
        await using var market = await TestMarket.OpenAsync(database, configure: options => options with { Urls = ["http://127.0.0.1:0"] });
        using var http = new HttpClient { BaseAddress = new(market.Host.Addresses[0]) };
        await market.IssueKeyAsync("key", Role.Operator, "gen");
        List<HttpStatusCode> statuses = [];

        foreach (var dryRun in new[] { "true", "yes", "false", "false" })
            statuses.Add((await CallAsync(http, "key.secret", "/api/commands/register-participant", """{"participant": "new", "name": "New"}""", dryRun)).Status);

        Assert.Equal([HttpStatusCode.OK, HttpStatusCode.BadRequest, HttpStatusCode.OK, HttpStatusCode.UnprocessableEntity], statuses);
        Assert.Contains("/api/commands/batch", await http.GetStringAsync("/openapi.json", Cancellation), StringComparison.Ordinal);
    }

    private static Dictionary<string, Role[]> Table(params (Role[] Roles, string Names)[] rows) =>
        rows.SelectMany(row => row.Names.Split([' ', '\n'], StringSplitOptions.RemoveEmptyEntries).Select(name => (name, row.Roles))).ToDictionary();

    /// <summary>Commands are dry runs unless said otherwise, so that one example does not change the answer to the next.</summary>
    private static async Task<Answer> CallAsync(HttpClient http, string? key, string path, string? body = null, string dryRun = "true")
    {
        using var request = new HttpRequestMessage(body is null ? HttpMethod.Get : HttpMethod.Post, path)
        {
            Content = body is null ? null : new StringContent(body, Encoding.UTF8, "application/json"),
            Headers = { { "Idempotency-Key", Guid.NewGuid().ToString() }, { "Dry-Run", dryRun } },
        };
        request.Headers.Authorization = key is null ? null : new("Bearer", key);
        using var response = await http.SendAsync(request, Cancellation);
        Assert.True(response.StatusCode < HttpStatusCode.InternalServerError, $"{path} failed with {response.StatusCode}.");
        var faults = JsonNode.Parse(await response.Content.ReadAsStringAsync(Cancellation))!["faults"];
        return new(response.StatusCode, faults?.Deserialize<Fault[]>(MarketJson.Options) ?? []);
    }

    private sealed record Answer(HttpStatusCode Status, Fault[] Faults)
    {
        public bool RefusesRole(string field) => Faults is [{ Code: FaultCodes.Forbidden, Limit: not null } fault] && fault.Field == field;
    }
}
