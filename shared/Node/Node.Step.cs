using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    // The order in which the node's parts work, and the state that follows from them.
    public sealed partial class Node
    {
        private const int PositionGapMillis = 50;

        // Null when the node or the workspace has changed.
        private string? _ownTopic;

        // What the firmware was last told.
        private int _seenSolves;
        private NodeState _seenState;

        private NodeState FindState() => !_session.IsUp ? NodeState.Offline
            : LacksRoom ? NodeState.Widening
            : _session.Now >= _session.HeardUntil ? NodeState.Silent
            : _session.Now < _router.Duplicates.Until ? NodeState.DuplicateId
            : _keeper.Agents.IsFull || _agreements.IsOverflowed ? NodeState.TableFull
            : Cell.Overflowed && Cell.OmittedEdges == 0 ? NodeState.Overflowed
            : _certifier.SettingsDiffer || _agreements.Least.SettingsDiffer || _roomless?.Trouble != null
                ? NodeState.SettingsDiffer
            : _certifier.IsWidening || _roomFinder is { IsSearching: true } ? NodeState.Widening
            : !_agreements.IsAgreed ? NodeState.Agreeing
            : _keeper.IsOutdated || _certifier.IsOutdated || !_position.IsDelivered || HasUnreadNews ? NodeState.Solving
            : _peers.MustRecall ? NodeState.Recalling
            : NodeState.Certified;

        // It then has no record, and no cell.
        private bool LacksRoom => _roomFinder != null && Settings.Room == null;

        // Between a message and the step that follows it.
        private bool HasUnreadNews => _keeper.Agents.HasLostShaper || _seenSolves != _health.Solves;

        /// <summary>Does what is due. True if there is a new cell or state.</summary>
        [InCallersFrame]
        private bool Step()
        {
            _schedule.BeginStep();
            _schedule.WakeBy(_session.HeardUntil);
            _schedule.WakeBy(_router.Duplicates.Until);
            if (_session.IsUp && _router.MustRepeat)
            {
                Greet();
            }

            if (_ownTopic == null)
            {
                _roomFinder?.Locate(Settings, X, Y, _own.Room);
            }

            _roomFinder?.Update();
            _roomless?.Update(Settings.Plan!.RoomCount);
            bool hasSolved = !LacksRoom && TakePart();
            _subscriptions.Update();
            _certifier.Attend();

            NodeState state = FindState();
            if (state == NodeState.Certified)
            {
                _agreements.OnCertified(Cell.Area);
            }

            if (_session.IsUp)
            {
                _repairs.Update();
                _reporter.Update(state, _roomFinder?.Trouble ?? _roomless?.Trouble ?? _agreements.Trouble);
            }

            bool isNews = state != _seenState || hasSolved;
            _seenState = state;
            return isNews;
        }

        /// <summary>Says all again. The status goes first, or a peer that hears a record would fetch a will.</summary>
        private void Greet()
        {
            _router.MustRepeat = false;
            _reporter.Restart();
            for (RecordKind kind = RecordKind.Agent; kind <= RecordKind.SwarmTotal; kind++)
            {
                _router.AnnouncerOf(kind)?.Restart();
            }
        }

        /// <summary>Announces the node, agrees, and keeps the cell. True if there is a new one.</summary>
        [InCallersFrame]
        private bool TakePart()
        {
            _ownTopic ??= _listening.Include(Settings.Workspace, X, Y);
            if (!_subscriptions.IsConfirmed)
            {
                // A subscription must be in force before the record whose echo it is to bring.
                _subscriptions.Update();
            }

            _position.Offer(_ownTopic, _own.Values, null, PositionGapMillis);
            _agreements.Update(_listening.EstimateSwarm(_keeper.PeerCount), _peers.HasMoved);
            _peers.HasMoved = false;
            _keeper.PlaceReference(_agreements.Reference);

            _keeper.Agents.Sweep();
            _peers.NoteLosses();
            bool expectsMore = !_subscriptions.IsConfirmed || (_listening.Suffices && _agreements.ExpectsNewMean);
            _keeper.SolveIfDue(expectsMore && _session.IsUp, _session.PaceMillis);

            // A full table solves as it receives, too.
            bool hasSolved = _seenSolves != _health.Solves;
            if (hasSolved)
            {
                _seenSolves = _health.Solves;
                _certifier.Outdate();
                _agreements.OnSolved(_health.SolveMillis);
            }

            _certifier.Listen(_agreements.Least, Settings);
            return hasSolved;
        }

        /// <summary>After a time in which the node could not hear, nothing that it knows can be relied on.</summary>
        private void CatchUp(bool isNewConnection)
        {
            _peers.FindShapers();
            _subscriptions.Restart(isNewConnection);
            _listening.Fetch();
            for (RecordKind kind = RecordKind.Agent; kind <= RecordKind.SwarmTotal; kind++)
            {
                _router.TableOf(kind)?.Restart();
            }

            _router.Repeat();
            _repairs.Restart();
        }

        private void Use(SwarmSettings settings)
        {
            string ownTiles = _session.OwnTiles;
            if (Settings != null && settings.ComputeScope() != _session.Scope)
            {
                LeaveRoom();
            }

            _session.Use(settings);
            if ((settings.Plan == null) != (_roomFinder == null))
            {
                _subscriptions.Remove(ownTiles);
                _subscriptions.Add(_session.OwnTiles, essential: true);
                _roomFinder?.Stop();
                _roomless?.Close();
                _roomFinder = settings.Plan == null ? null : new RoomFinder(_subscriptions);
                _roomless = settings.Plan == null ? null : new RoomlessWatch(_subscriptions);
            }

            _agreements.Use(settings);
            _keeper.Use(settings.Workspace);
            _listening.Forget();
            for (RecordKind kind = RecordKind.Agent; kind <= RecordKind.SwarmTotal; kind++)
            {
                _router.TableOf(kind)?.OnNewSettings();
            }

            _ownTopic = null;
            _router.Repeat();
            _addOns.WakeAll();
        }

        private void LeaveRoom()
        {
            _position.Withdraw();
            _agreements.Close();
            _keeper.Agents.RemoveAllBut(0);
            _listening.Close();
        }
    }
}
