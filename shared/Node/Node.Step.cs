using Hqvp.Protocol;

namespace Hqvp.Nodes
{
    // The order in which the node's parts work, and the state that follows from them.
    public sealed partial class Node
    {
        private const int AnnounceGapMillis = 50;

        // Null when the node or the workspace has changed.
        private string? _ownTopic;
        private float[]? _placedReference;

        // What the listening range and the firmware were last told.
        private bool _needIsOutdated;
        private float _assessedEigenvalue;
        private float _assessedGain;
        private int _seenSolves;
        private NodeState _seenState;

        private NodeState FindState()
        {
            LeaseTable agents = _keeper.Agents;
            return !_session.IsUp ? NodeState.Offline
                : !_session.IsHeard() ? NodeState.Silent
                : _twins.HasTwin() ? NodeState.DuplicateId
                : agents.IsFull() || _agreements.IsOverflowed ? NodeState.TableFull
                : Cell.Overflowed && Cell.OmittedEdges == 0 ? NodeState.Overflowed
                : _keeper.SettingsDiffer || _agreements.Least.SettingsDiffer ? NodeState.SettingsDiffer
                : !_subscriptions.IsComplete() || !_listening.Suffices || _keeper.AwaitsProof || agents.IsInDoubt()
                    ? NodeState.Widening
                : !_agreements.IsAgreed ? NodeState.Agreeing
                : _keeper.IsOutdated || _needIsOutdated || !_position.IsDelivered || HasUnreadNews ? NodeState.Solving
                : _keeper.MustRecall ? NodeState.Recalling
                : NodeState.Certified;
        }

        // Between a message and the step that follows it.
        private bool HasUnreadNews => _keeper.Agents.HasLostShaper || _seenSolves != _health.Solves;

        /// <summary>Does what is due. True if there is a new cell or state.</summary>
        [InCallersFrame]
        private bool Step()
        {
            _schedule.BeginStep();
            if (_session.IsUp && _router.TakeMustRepeat())
            {
                Greet();
            }

            if (_ownTopic == null)
            {
                FindOwnTile();
            }

            if (!_subscriptions.IsConfirmed)
            {
                // A subscription must be in force before the record whose echo it is to bring.
                _subscriptions.Update();
            }

            int pace = _agreements.PaceMillis;
            _position.Offer(_ownTopic!, _own.Values, null, pace > 2 * AnnounceGapMillis ? pace / 2 : AnnounceGapMillis);
            Agree();
            bool hasSolved = KeepCell();
            _subscriptions.Update();
            _keeper.Attend(hearsAll: _listening.Suffices && _subscriptions.IsConfirmed);

            NodeState state = FindState();
            if (state == NodeState.Certified)
            {
                _agreements.OnCertified(Cell.Area);
            }

            if (_session.IsUp)
            {
                _repairs.Update();
                _reporter.Update(state);
            }

            bool isNews = hasSolved || state != _seenState;
            _seenState = state;
            return isNews;
        }

        /// <summary>
        /// Says everything again. The status goes first, or a peer that hears a record would fetch a will.
        /// </summary>
        private void Greet()
        {
            _reporter.Restart();
            for (RecordKind kind = RecordKind.Agent; kind <= RecordKind.SwarmTotal; kind++)
            {
                _router.AnnouncerOf(kind)?.Restart();
            }
        }

        private void FindOwnTile()
        {
            TileBox tile = TileBox.Over(Settings.Workspace, X, Y, X, Y);
            _ownTopic = Tiles.Path(tile.FirstColumn, tile.FirstRow, 1);
            _listening.Include(tile);
        }

        private void Agree()
        {
            _agreements.Update(_listening.EstimateSwarm(_keeper.PeerCount), _keeper.TakeMoved());
            if (_agreements.Reference != _placedReference)
            {
                _keeper.PlaceReference(_placedReference = _agreements.Reference);
            }

            LeastValues least = _agreements.Least;
            _needIsOutdated |= least.Eigenvalue != _assessedEigenvalue || least.Gain != _assessedGain;
        }

        /// <summary>
        /// Solves, and moves the listening range towards what the cell needs. True if there is a new cell.
        /// </summary>
        [InCallersFrame]
        private bool KeepCell()
        {
            int pace = _agreements.PaceMillis;
            _keeper.Sweep();
            bool expectsMore = !_subscriptions.IsConfirmed || (_listening.Suffices && _agreements.ExpectsNewMean());
            _keeper.SolveIfDue(expectsMore && _session.IsUp, pace);

            // A full table solves as it receives, too.
            bool hasSolved = _seenSolves != _health.Solves;
            if (hasSolved)
            {
                _seenSolves = _health.Solves;
                _needIsOutdated = true;
                _agreements.OnSolved(_health.SolveMillis);
            }

            if (!_keeper.IsOutdated && _session.IsUp)
            {
                Listen(pace);
            }

            return hasSolved;
        }

        private void Listen(int paceMillis)
        {
            if (_needIsOutdated)
            {
                _needIsOutdated = false;
                _assessedEigenvalue = _agreements.Least.Eigenvalue;
                _assessedGain = _agreements.Least.Gain;
                _listening.Assess(Cell, _assessedEigenvalue, _assessedGain, _keeper.KeepWithin);
            }

            int tiles = _listening.Range.Area;
            _listening.Update(_keeper.PeerCount, paceMillis, isCostly: _keeper.Agents.DistrustsRetained);
            if (_listening.Range.Area < tiles)
            {
                _keeper.OnRangeShrunk(isBusy: Settings.Goal != Goal.None);
            }

            if (_subscriptions.IsConfirmed)
            {
                _keeper.Confine(_listening.Range);
            }

            if (_keeper.TakeRecall(waitsForCalm: Settings.Goal != Goal.None, paceMillis))
            {
                _listening.Fetch();
            }
        }

        /// <summary>After a time in which the node could not hear, nothing that it knows can be relied on.</summary>
        private void CatchUp(bool isNewConnection)
        {
            _keeper.FindShapers();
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
            Settings = settings;
            _session.Use(settings);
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
    }
}
