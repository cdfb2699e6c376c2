namespace MarketOps.Market.Registry;

internal sealed class RegistryFeature : IFeature
{
    public void Register(Catalog catalog)
    {
        catalog.Command<LoadNetwork>((command, scope) => LoadNetworkRule.HandleAsync(command, scope, catalog.All<NetworkCheck>()), Role.Operator);
        catalog.Command<RegisterParticipant>(RegistrationRules.HandleAsync, Role.Operator);
        catalog.Command<RegisterResource>(RegistrationRules.HandleAsync, Role.Operator);
        catalog.Command<IssueCredential>(CredentialRules.HandleAsync, Role.Operator);
        catalog.Command<RevokeCredential>(CredentialRules.HandleAsync, Role.Operator);

        catalog.Query<PnodesQuery, PnodeRow>(async (_, scope) =>
            scope.Page((await scope.History.ReadAsync(Network.Stream)).Nodes.Select(node => node.Row)));
        catalog.Query<ParticipantsQuery, ParticipantRow>(async (_, scope) =>
            scope.Page((await scope.History.ReadAsync(Members.Stream)).Participants.Values.Select(member => new ParticipantRow(member.Participant, member.Name))));
        catalog.Query<ResourcesQuery, ResourceRow>(async (query, scope) =>
        {
            var owner = scope.Owner(query.Participant);
            return scope.Page(
                from resource in (await scope.History.ReadAsync(Members.Stream)).Resources.Values
                where owner is null || resource.Owner == owner
                select new ResourceRow(resource.Resource, resource.Owner, resource.Bus, resource.Technology, resource.Fuel, resource.CapacityMw));
        });
    }
}
