using Hqvp.Geometry;

namespace Hqvp.Goals.Balancing
{
    /// <summary>
    /// How much of each Newton step to take. A step is cut until no cell has nearly vanished and the error has fallen,
    /// which makes the method converge (Kitagawa, Mérigot and Thibert, arXiv 1603.05579).
    /// </summary>
    internal sealed class Damping
    {
        // The smallest cell may shrink to this part of the smallest before the step.
        private const float KeptFill = 0.25f;

        // Cells that touch no others can shift a long way before their error changes by more than rounding.
        private const float Leeway = 1.0005f;

        // If the error has not fallen after so many cuts, the cells before the step were measured amid a fault.
        private const int CutsForError = 3;

        // If cells still vanish after so many, the step is taken back. After a disturbance it need not be at fault.
        private const int CutsForCells = 8;
        private const int CutsIfDisturbed = 2;

        // The goal is given up after so many trials in which the error has not fallen to this part, nor the smallest
        // cell doubled.
        private const int Patience = 25;
        private const float Progress = 0.9f;

        private float _errorBefore;
        private float _fillBefore;
        private int _emptyBefore;
        private int _cuts;
        private float _errorToBeat = Numbers.Huge;
        private float _fillToBeat;
        private int _futileTrials;

        /// <summary>The part of the step that is on trial.</summary>
        internal float Fraction { get; private set; } = 1;

        internal bool IsOnTrial { get; private set; }

        internal bool IsHopeless => _futileTrials > Patience;

        /// <summary>
        /// Puts a step on trial, given the cells that it starts from and its greatest change of gain.
        /// </summary>
        internal void Begin(Survey survey, float greatestChange)
        {
            Fraction = Floats.Min(1, _cuts == 0 ? 4 * Fraction : 2 * Fraction);
            if (Fraction * greatestChange > survey.CostSpan)
            {
                Fraction = survey.CostSpan / greatestChange;
            }

            _errorBefore = survey.MeanError;
            _fillBefore = survey.LeastFill;
            _emptyBefore = survey.EmptyCount;
            _cuts = 0;
            IsOnTrial = true;
        }

        /// <summary>Whether the step on trial stands. If not, <see cref="Fraction"/> is the next to try.</summary>
        /// <param name="survey">The cells after the step.</param>
        /// <param name="hasOutsiders">Other nodes may have changed their gains meanwhile.</param>
        internal bool Accept(Survey survey, bool hasOutsiders)
        {
            bool isDisturbed = survey.IsDisturbed || hasOutsiders;
            bool keepsCells = survey.EmptyCount <= _emptyBefore && survey.LeastFill >= KeptFill * _fillBefore;
            bool isBetter = keepsCells && (isDisturbed || survey.MeanError <= Leeway * _errorBefore);
            _futileTrials++;
            if (keepsCells)
            {
                NoteProgress(survey);
            }

            int mostCuts = keepsCells ? CutsForError : isDisturbed ? CutsIfDisturbed : CutsForCells;
            IsOnTrial = !isBetter && _cuts < mostCuts && Fraction > 0;
            if (IsOnTrial)
            {
                _cuts++;
                Fraction = IsHopeless || _cuts == CutsForCells ? 0 : _cuts == 1 ? Fraction / 2 : Fraction / 4;
            }
            else if (!isBetter || Fraction == 0)
            {
                // A fresh start, which owes nothing to this step.
                Fraction = 1;
            }

            return !IsOnTrial;
        }

        private void NoteProgress(Survey survey)
        {
            if (survey.IsDisturbed || survey.MeanError < _errorToBeat)
            {
                _errorToBeat = Progress * survey.MeanError;
                _futileTrials = 0;
            }

            if (survey.LeastFill > _fillToBeat)
            {
                _fillToBeat = 2 * survey.LeastFill;
                _futileTrials = 0;
            }
        }
    }
}
