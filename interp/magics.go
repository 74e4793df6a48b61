package interp

import "context"

func (s *Session) executeParts(ctx context.Context, cell Cell) (map[string]any, error) {
	result, _, err := s.runGo(ctx, cell)
	return result, err
}
