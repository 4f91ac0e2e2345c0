import { useQuery } from '@tanstack/react-query';
import { useSearchParams } from 'react-router';
import { ApiError, callApi } from '../../common/api.ts';

/** Checkout sends the payer back with its id, which proves nothing until the API has asked Stripe about it. */
export function useVerified<Answer>(path: string) {
  const checkout_session_id = useSearchParams()[0].get('session_id');
  const query = useQuery({
    queryKey: ['verify', path, checkout_session_id],
    queryFn: () => callApi<Answer>('POST', path, { checkout_session_id }),
    enabled: checkout_session_id !== null,
    staleTime: 'static',
  });
  const refusal = query.error instanceof ApiError ? query.error.problem : undefined;
  return { query, refusal, returned: checkout_session_id !== null };
}
